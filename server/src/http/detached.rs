//! Work that goes on when its caller hangs up.

use crate::error::Error;

/// For a change and its entry in the audit log: hanging up must not skip the second.
pub async fn to_the_end<T: Send + 'static, E: From<Error> + Send + 'static>(
    work: impl Future<Output = Result<T, E>> + Send + 'static,
) -> Result<T, E> {
    tokio::spawn(work).await.map_err(Error::internal)?
}
