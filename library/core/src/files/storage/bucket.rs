//! Objects in an S3 bucket.

use std::{ops::Range, sync::Arc, time::Duration};

use anyhow::anyhow;
use async_trait::async_trait;
use futures_util::{StreamExt, TryStreamExt};
use object_store::{
    ClientOptions, GetOptions, ObjectStore, ObjectStoreExt, RetryConfig, aws::AmazonS3Builder,
    buffered::BufWriter, path::Path,
};
use picket_api::auth::Secret;
use tokio::{fs::File, io::AsyncWriteExt, time::timeout};
use url::Url;

use super::{
    staging::StagedFile,
    store::{ByteStream, Key, Store, WHOLE, time_to_send},
};
use crate::error::{Error, Result};

/// A larger file goes up in parts of this size, one at a time, which bounds the memory that it takes.
const PART_BYTES: usize = 8 << 20;
/// How long the service may say nothing.
const READ_TIMEOUT: Duration = Duration::from_secs(60);
/// Whoever only asks whether it is there wants to know soon.
const TIME_TO_CHECK: Duration = Duration::from_secs(5);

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
    /// The same, with no limit on silence, since the client counts the time spent sending as silence.
    for_sending: Arc<dyn ObjectStore>,
    read_timeout: Duration,
    prefix: Path,
}

impl Bucket {
    pub fn new(settings: &BucketSettings) -> anyhow::Result<Self> {
        Self::with_read_timeout(READ_TIMEOUT, settings)
    }

    fn with_read_timeout(read_timeout: Duration, settings: &BucketSettings) -> anyhow::Result<Self> {
        // A download goes at the pace of whoever asked for it, so only silence is limited, and not the whole.
        let client = ClientOptions::new()
            .with_timeout_disabled()
            .with_allow_http(settings.endpoint.as_ref().is_some_and(|url| url.scheme() == "http"));
        let mut builder = AmazonS3Builder::new()
            .with_bucket_name(&settings.name)
            .with_region(&settings.region)
            .with_access_key_id(&settings.key_id)
            .with_secret_access_key(settings.secret_key.expose())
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
        Ok(Self {
            objects: Arc::new(
                builder
                    .clone()
                    .with_client_options(client.clone().with_read_timeout(read_timeout))
                    .build()?,
            ),
            for_sending: Arc::new(builder.with_client_options(client.with_read_timeout_disabled()).build()?),
            read_timeout,
            prefix: Path::parse(&settings.prefix)?,
        })
    }

    fn path(&self, key: &str) -> Path {
        self.prefix.parts().chain(key.split('/').map(Into::into)).collect()
    }
}

#[async_trait]
impl Store for Bucket {
    async fn put(&self, key: &Key, file: StagedFile) -> Result<()> {
        let mut source = File::open(&file.path).await?;
        let object = BufWriter::with_capacity(Arc::clone(&self.for_sending), self.path(&key.0), PART_BYTES);
        let mut object = object.with_max_concurrency(1);
        let limit = self.read_timeout + time_to_send(file.length);
        if let Err(cause) = within(limit, tokio::io::copy(&mut source, &mut object)).await {
            // Parts that are never completed are kept, and billed, until someone says otherwise.
            let _ = timeout(self.read_timeout, object.abort()).await;
            return Err(cause);
        }
        within(limit, object.shutdown()).await
    }

    async fn length(&self, key: &Key) -> Result<Option<u64>> {
        Ok(if_present(self.objects.head(&self.path(&key.0)).await)?.map(|object| object.size))
    }

    async fn read(&self, key: &Key, range: Range<u64>) -> Result<Option<ByteStream>> {
        let options = GetOptions { range: (range != WHOLE).then(|| range.into()), ..Default::default() };
        let object = if_present(self.objects.get_opts(&self.path(&key.0), options).await)?;
        Ok(object.map(|object| object.into_stream().map_err(outage).boxed()))
    }

    async fn remove(&self, key: &Key) -> Result<()> {
        if_present(self.objects.delete(&self.path(&key.0)).await).map(drop)
    }

    async fn list(&self, folder: &str) -> Result<Vec<String>> {
        let found = self.objects.list_with_delimiter(Some(&self.path(folder))).await.map_err(outage)?;
        let paths = found.common_prefixes.iter().chain(found.objects.iter().map(|object| &object.location));
        Ok(paths.filter_map(Path::filename).map(String::from).collect())
    }

    /// By listing, because asking for an object gives "not found" for a missing bucket too.
    async fn check(&self) -> Result<()> {
        within(TIME_TO_CHECK, self.objects.list_with_delimiter(Some(&self.path("nothing-here"))))
            .await
            .map(drop)
    }
}

async fn within<T>(
    limit: Duration,
    work: impl Future<Output = Result<T, impl Into<anyhow::Error>>>,
) -> Result<T> {
    let too_slow = |_| outage(anyhow!("it gave no answer within {} seconds", limit.as_secs()));
    timeout(limit, work).await.map_err(too_slow)?.map_err(outage)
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

#[cfg(test)]
mod tests {
    use axum::{Router, body::Bytes};
    use picket_query::Format;
    use tokio::net::TcpListener;

    use super::*;
    use crate::{files::storage::staging::Staging, model::id::ImageId};

    const SHORT_TIMEOUT: Duration = Duration::from_millis(100);

    /// To the client, a body that is still on its way over a slow line looks like a late answer.
    async fn put_with_answer_after(delay: Duration, length: usize) -> Result<()> {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let settings = BucketSettings {
            name: "bucket".into(),
            prefix: String::new(),
            endpoint: format!("http://{}", listener.local_addr().unwrap()).parse().ok(),
            region: "here".into(),
            key_id: "id".into(),
            secret_key: "secret".to_owned().into(),
            session_token: None,
        };
        let answer = async move |_: Bytes| {
            tokio::time::sleep(delay).await;
            [("etag", "\"1\"")]
        };
        tokio::spawn(axum::serve(listener, Router::new().fallback(answer)).into_future());
        let folder = tempfile::tempdir().unwrap();
        let file = Staging::create(folder.path().into()).await.unwrap().stage(&*vec![0; length]).unwrap();
        let key = Key::original(&ImageId::random(), Format::Png);
        Bucket::with_read_timeout(SHORT_TIMEOUT, &settings).unwrap().put(&key, file).await
    }

    #[tokio::test]
    async fn the_time_for_an_upload_grows_with_its_size_and_has_an_end() {
        put_with_answer_after(10 * SHORT_TIMEOUT, 1_000_000).await.unwrap();
        let silent = put_with_answer_after(Duration::from_secs(3600), 100).await.unwrap_err();
        assert!(silent.to_string().contains("no answer"), "{silent}");
    }
}
