//! The server of the operator's screen. It has threads of its own, which give way to the monitor's.

mod api;
mod board;
mod guard;
mod metrics;
mod page;
mod part;
mod state;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::Result;
use axum::Router;
use axum::routing::get;
pub use board::Board;
use guard::Guard;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
pub use part::Mark;
pub use state::State;
use tokio::net::TcpListener;
use tokio::runtime::{self, Runtime};
use tokio::sync::Semaphore;

use crate::link::{Complaint, Inbox};

/// More would use up the files that the links need.
const MOST_CONNECTIONS: usize = 256;
const PATIENCE: Duration = Duration::from_secs(15);

/// It serves until it is dropped.
pub struct Screen(Option<Runtime>);

/// What every route has.
struct Shared {
    board: Arc<Board>,
    inbox: Inbox,
    store: PathBuf,
    /// The program was named on the command line, so the page cannot change it.
    is_program_fixed: bool,
    guard: Guard,
    /// For meshes and diagrams, which must keep to one core.
    studio: rayon::ThreadPool,
    turn: Arc<tokio::sync::Mutex<()>>,
    trend: Mutex<api::Trend>,
    charts: Mutex<api::Charts>,
    editing: Mutex<()>,
}

impl Screen {
    pub fn open(board: Arc<Board>, inbox: Inbox, store: PathBuf, is_program_fixed: bool) -> Result<Self> {
        let config = board.job().config.clone();
        let guard = Guard::new(&config.web)?;
        let studio = rayon::ThreadPoolBuilder::new().num_threads(1).start_handler(|_| give_way()).build()?;
        let (turn, trend, charts, editing) = Default::default();
        let shared =
            Arc::new(Shared { board, inbox, store, is_program_fixed, guard, studio, turn, trend, charts, editing });
        let routes = Router::new()
            .route("/", get(page::index))
            .route("/assets/{*path}", get(page::asset))
            .route("/healthz", get(metrics::health))
            .route("/metrics", get(metrics::metrics))
            .nest("/api", api::routes())
            .layer(axum::middleware::from_fn_with_state(shared.clone(), guard::admit))
            .with_state(shared.clone());
        let runtime =
            runtime::Builder::new_multi_thread().worker_threads(1).max_blocking_threads(8).enable_all().build()?;
        runtime.spawn(api::keep_trend(shared));
        runtime.spawn(serve(config.web.listen, routes));
        Ok(Self(Some(runtime)))
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        self.0.take().into_iter().for_each(Runtime::shutdown_background);
    }
}

/// On Linux this lowers the priority of the calling thread alone.
fn give_way() {
    rustix::process::nice(10).ok();
}

/// A port that is taken is no reason to go without alarms.
async fn serve(address: SocketAddr, routes: Router) {
    let mut complaint = Complaint::default();
    let listener = loop {
        match TcpListener::bind(address).await {
            Ok(listener) => break listener,
            Err(error) => complaint.log(format!("no screen at {address}: {error}; set another `listen` in [web]")),
        }
        tokio::time::sleep(Duration::from_secs(1)).await;
    };
    tracing::info!("the screen is at http://{}/", listener.local_addr().unwrap_or(address));
    let places = Arc::new(Semaphore::new(MOST_CONNECTIONS));
    while let Ok(place) = places.clone().acquire_owned().await {
        let Ok((socket, _)) = listener.accept().await else {
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        socket.set_nodelay(true).ok();
        // A browser that has stopped reading, or a tablet that has gone to sleep, gives up its place.
        rustix::net::sockopt::set_tcp_user_timeout(&socket, PATIENCE.as_millis() as u32).ok();
        let mut http = http1::Builder::new();
        http.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(32 << 10);
        let connection = http.serve_connection(TokioIo::new(socket), TowerToHyperService::new(routes.clone()));
        tokio::spawn(async move { drop((connection.await, place)) });
    }
}
