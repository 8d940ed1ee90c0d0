//! Runs slow computations off the async threads, a bounded number at a time.

use std::{
    sync::{Arc, LazyLock},
    thread,
};

use tokio::{
    runtime::{Builder, Runtime},
    sync::Semaphore,
    task::JoinError,
};

/// Low-priority threads, so that browsing stays quick while every core is busy. They are separate from the main
/// runtime's, since a thread cannot get its priority back.
static LOW_PRIORITY: LazyLock<Runtime> = LazyLock::new(|| {
    let give_way = || {
        // Elsewhere it would apply to the whole process. Where it is refused, jobs still run.
        if cfg!(target_os = "linux") {
            let _ = rustix::process::nice(10);
        }
    };
    Builder::new_current_thread()
        .on_thread_start(give_way)
        .build()
        .expect("a runtime with no drivers needs nothing")
});

#[derive(Clone)]
pub struct Workers(Arc<Semaphore>);

impl Workers {
    pub fn one_per_core() -> Self {
        Self::at_most(cores())
    }

    pub fn at_most(jobs: usize) -> Self {
        Self(Arc::new(Semaphore::new(jobs)))
    }

    /// Runs `job` when a worker is free. A panic in it fails this call and nothing else.
    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, JoinError> {
        let permit = self.0.clone().acquire_owned().await;
        // The job holds the permit, since it goes on even when its caller hangs up.
        let holding_permit = move || {
            let _permit = permit;
            job()
        };
        LOW_PRIORITY.spawn_blocking(holding_permit).await
    }
}

pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[tokio::test]
    async fn jobs_give_way_and_their_callers_do_not() {
        let niceness = || rustix::process::getpriority_process(None).unwrap();
        let before = niceness();
        assert_eq!(Workers::one_per_core().run(niceness).await.unwrap(), (before + 10).min(19));
        assert_eq!(niceness(), before);
    }
}
