//! Objects in an S3 bucket.

use std::{ops::Range, sync::Arc, time::Duration};

use async_trait::async_trait;
use futures_util::{StreamExt, TryStreamExt};
use object_store::{
    ClientOptions, GetOptions, ObjectStore, ObjectStoreExt, RetryConfig, aws::AmazonS3Builder,
    buffered::BufWriter, path::Path,
};
use picket_api::auth::Secret;
use tokio::{fs::File, io::AsyncWriteExt};
use url::Url;

use super::{Chunks, Key, Staged, Store, WHOLE};
use crate::error::{Error, Result};

/// A larger file goes up in parts of this size, one at a time, which bounds the memory that it takes.
const PART_BYTES: usize = 8 << 20;

pub struct BucketSettings {
    pub name: String,
    pub prefix: String,
    /// For a service other than Amazon's.
    pub endpoint: Option<Url>,
    pub region: String,
    pub key_id: String,
    pub secret_key: Secret,
    pub session_token: Option<Secret>,
}

pub struct Bucket {
    objects: Arc<dyn ObjectStore>,
    prefix: Path,
}

impl Bucket {
    pub fn new(settings: &BucketSettings) -> anyhow::Result<Self> {
        // A download goes at the pace of whoever asked for it, so only silence is limited, and not the whole.
        let client = ClientOptions::new()
            .with_timeout_disabled()
            .with_read_timeout(Duration::from_secs(60))
            .with_allow_http(settings.endpoint.as_ref().is_some_and(|url| url.scheme() == "http"));
        let mut builder = AmazonS3Builder::new()
            .with_bucket_name(&settings.name)
            .with_region(&settings.region)
            .with_access_key_id(&settings.key_id)
            .with_secret_access_key(settings.secret_key.expose())
            .with_client_options(client)
            // Not every service takes the call that deletes many at once.
            .with_disable_bulk_delete(true)
            // Someone is waiting, and is better served by a prompt error than by minutes of retries.
            .with_retry(RetryConfig {
                max_retries: 2,
                retry_timeout: Duration::from_secs(15),
                ..Default::default()
            });
        if let Some(endpoint) = &settings.endpoint {
            builder = builder.with_endpoint(endpoint.as_str().trim_end_matches('/'));
        }
        if let Some(token) = &settings.session_token {
            builder = builder.with_token(token.expose());
        }
        Ok(Self { objects: Arc::new(builder.build()?), prefix: Path::parse(&settings.prefix)? })
    }

    fn path(&self, key: &str) -> Path {
        self.prefix.parts().chain(key.split('/').map(Into::into)).collect()
    }
}

#[async_trait]
impl Store for Bucket {
    async fn put(&self, key: &Key, file: Staged) -> Result<()> {
        let mut source = File::open(&file.path).await?;
        let object = BufWriter::with_capacity(Arc::clone(&self.objects), self.path(&key.0), PART_BYTES);
        let mut object = object.with_max_concurrency(1);
        if let Err(cause) = tokio::io::copy(&mut source, &mut object).await {
            // Parts that are never completed are kept, and billed, until someone says otherwise.
            let _ = object.abort().await;
            return Err(outage(cause));
        }
        object.shutdown().await.map_err(outage)
    }

    async fn length(&self, key: &Key) -> Result<Option<u64>> {
        Ok(if_present(self.objects.head(&self.path(&key.0)).await)?.map(|object| object.size))
    }

    async fn read(&self, key: &Key, range: Range<u64>) -> Result<Option<Chunks>> {
        let options = GetOptions { range: (range != WHOLE).then(|| range.into()), ..Default::default() };
        let object = if_present(self.objects.get_opts(&self.path(&key.0), options).await)?;
        Ok(object.map(|object| object.into_stream().map_err(outage).boxed()))
    }

    async fn remove(&self, key: &Key) -> Result<()> {
        if_present(self.objects.delete(&self.path(&key.0)).await).map(drop)
    }

    /// By listing, because asking for an object gives "not found" for a missing bucket too.
    async fn check(&self) -> Result<()> {
        self.objects.list_with_delimiter(Some(&self.path("nothing-here"))).await.map(drop).map_err(outage)
    }
}

fn if_present<T>(result: object_store::Result<T>) -> Result<Option<T>> {
    match result {
        Err(object_store::Error::NotFound { .. }) => Ok(None),
        other => other.map(Some).map_err(outage),
    }
}

fn outage(cause: impl Into<anyhow::Error>) -> Error {
    Error::unavailable("The image storage", cause)
}
