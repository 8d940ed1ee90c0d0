//! Runs slow computations off the async threads, a bounded number at a time.

use std::{sync::Arc, thread};

use anyhow::anyhow;
use tokio::sync::Semaphore;

use crate::error::{Error, Result};

#[derive(Clone)]
pub struct Workers(Arc<Semaphore>);

impl Workers {
    pub fn one_per_core() -> Self {
        Self(Arc::new(Semaphore::new(cores())))
    }

    /// A panic in `job` fails this call and nothing else.
    pub async fn run<T: Send + 'static>(&self, job: impl FnOnce() -> T + Send + 'static) -> Result<T> {
        let permit = self.0.clone().acquire_owned().await.map_err(Error::internal)?;
        // The job holds the permit, since it goes on even when its caller hangs up.
        let holding_permit = move || {
            let _permit = permit;
            at_low_priority(job)
        };
        tokio::task::spawn_blocking(holding_permit).await.map_err(Error::internal)?
    }
}

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// So that browsing stays quick while every core is busy. A thread cannot get its priority back, and tokio's
/// also read files for visitors, so the job has a thread of its own.
fn at_low_priority<T: Send + 'static>(job: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let thread = thread::Builder::new().spawn(|| {
        // Elsewhere it would apply to the whole process. Where it is refused, the job still runs.
        if cfg!(target_os = "linux") {
            let _ = rustix::process::nice(10);
        }
        job()
    });
    thread?.join().map_err(|_| Error::internal(anyhow!("a worker panicked")))
}
