//! Where a route works without holding up the server or the monitor.

use std::sync::Arc;

use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::sync::Mutex;

use super::Refusal;

/// For what waits on the disk.
pub async fn aside<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
) -> Result<T, Refusal> {
    tokio::task::spawn_blocking(work).await.map_err(anyhow::Error::from)?
}

/// For meshes and diagrams. They take turns on one core, so that no number of them can hold up an acknowledgement.
#[derive(Clone)]
pub struct Studio(Arc<Mutex<ThreadPool>>);

impl Studio {
    pub fn new() -> anyhow::Result<Self> {
        // On Linux this lowers the priority of the calling thread alone.
        let give_way = |_| _ = rustix::process::nice(10);
        Ok(Self(Arc::new(Mutex::new(ThreadPoolBuilder::new().num_threads(1).start_handler(give_way).build()?))))
    }

    pub async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let pool = self.0.lock_owned().await;
        aside(move || pool.install(work)).await
    }
}
