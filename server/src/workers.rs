//! Runs slow computations off the async threads, a bounded number at a time.

use std::sync::Arc;

use tokio::sync::Semaphore;

use crate::error::{Error, Result};

#[derive(Clone)]
pub struct Workers(Arc<Semaphore>);

impl Workers {
    pub fn new(count: usize) -> Self {
        Self(Arc::new(Semaphore::new(count)))
    }

    pub fn one_per_core() -> Self {
        Self::new(std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// A panic in `job` fails this call and nothing else.
    pub async fn run<T: Send + 'static>(&self, job: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        let permit = self.0.clone().acquire_owned().await.map_err(Error::internal)?;
        // The job holds the permit, since it goes on even when its caller hangs up.
        let holding_permit = move || {
            let _permit = permit;
            job()
        };
        tokio::task::spawn_blocking(holding_permit).await.map_err(Error::internal)
    }
}
