//! The routes below `/api`. `docs/api.md` describes each.

mod alarms;
mod job;
mod live;
mod lobes;

use std::sync::Arc;

use axum::extract::DefaultBodyLimit;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post, put};
use axum::{Json, Router};
pub use live::{Trend, keep_trend};
pub use lobes::Charts;
use serde_json::json;

use super::{Shared, guard};

const LARGEST_BODY: usize = 64 << 10;
const LARGEST_PROGRAM: usize = 32 << 20;

type App = axum::extract::State<Arc<Shared>>;

pub fn routes() -> Router<Arc<Shared>> {
    let program = put(job::set_program).delete(job::clear_program).layer(DefaultBodyLimit::max(LARGEST_PROGRAM));
    Router::new()
        .route("/login", post(guard::log_in))
        .route("/state", get(live::state))
        .route("/events", get(live::events))
        .route("/trend", get(live::trend))
        .route("/part", get(live::part))
        .route("/new-part", post(job::new_part))
        .route("/job", get(job::job).put(job::set_job))
        .route("/job/program", program)
        .route("/diagrams", get(lobes::list))
        .route("/diagram", get(lobes::diagram))
        .route("/alarms", get(alarms::list))
        .route("/alarms/{id}", post(alarms::review))
        .route("/alarms/{id}/spectrum", get(alarms::spectrum))
        .route("/export/{table}", get(alarms::export))
        .layer(DefaultBodyLimit::max(LARGEST_BODY))
}

pub struct Refusal(pub StatusCode, pub String);

impl Refusal {
    /// The fault is in what was asked.
    fn of_request(cause: impl std::fmt::Display) -> Self {
        Self(StatusCode::UNPROCESSABLE_ENTITY, cause.to_string())
    }

    fn not_found(what: &str) -> Self {
        Self(StatusCode::NOT_FOUND, format!("there is no such {what}"))
    }
}

impl From<anyhow::Error> for Refusal {
    fn from(error: anyhow::Error) -> Self {
        Self(StatusCode::INTERNAL_SERVER_ERROR, format!("{error:#}"))
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.0, Json(json!({ "error": self.1 }))).into_response()
    }
}

/// For what waits on the disk.
async fn aside<T: Send + 'static>(work: impl FnOnce() -> Result<T, Refusal> + Send + 'static) -> Result<T, Refusal> {
    tokio::task::spawn_blocking(work).await.map_err(anyhow::Error::from)?
}

/// For long sums. They take turns, so that no number of them can hold up an acknowledgement.
async fn in_studio<T: Send + 'static>(
    shared: Arc<Shared>,
    work: impl FnOnce(&Shared) -> Result<T, Refusal> + Send + 'static,
) -> Result<T, Refusal> {
    let turn = shared.turn.clone().lock_owned().await;
    aside(move || (shared.studio.install(|| work(&shared)), turn).0).await
}
