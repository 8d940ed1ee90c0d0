//! Links in a backup.

use std::collections::HashMap;

use anyhow::ensure;
use serde::{Deserialize, Serialize};
use sqlx::AnyConnection;

use crate::{
    error::Result,
    library::{
        link::{Link, is_id, is_token},
        query::Query,
        sql::{BATCH, Sql},
        tag::Tag,
    },
};

#[derive(Serialize, Deserialize)]
pub struct SavedLink {
    #[serde(flatten)]
    pub link: Link,
    /// By id. A live link has none.
    images: Vec<String>,
}

impl SavedLink {
    pub fn check(&self) -> anyhow::Result<()> {
        let Link { id, token, terms, .. } = &self.link;
        ensure!(is_id(id) && is_token(token), "an id is 16 lower-case hex digits, and a token 32");
        ensure!(terms.search.is_some() || !terms.is_live, "it is live, but has no search");
        terms.search.as_deref().map(Query::parse).transpose()?;
        Ok(Tag::parse_all(&terms.upload_tags).map(drop)?)
    }
}

pub async fn all_links(db: &mut AnyConnection) -> Result<Vec<SavedLink>> {
    let mut images: HashMap<String, Vec<String>> = HashMap::new();
    for (link, id) in
        Sql::new("SELECT link, id FROM link_images JOIN images ON seq = image ORDER BY id").rows(db).await?
    {
        images.entry(link).or_default().push(id);
    }
    let links: Vec<Link> = Link::select_where().then("TRUE ORDER BY created_at, id").rows(db).await?;
    Ok(links
        .into_iter()
        .map(|link| SavedLink { images: images.remove(&link.id).unwrap_or_default(), link })
        .collect())
}

/// Within the change that adds the images. They are paused, since any of them may have been revoked since.
pub async fn restore_links(change: &mut AnyConnection, saved: &[SavedLink]) -> Result<()> {
    // An empty library can have live links, which would now show what their makers never saw.
    Sql::new("DELETE FROM links").execute(change).await?;
    for SavedLink { link, images } in saved {
        let mut link = link.clone();
        link.terms.is_paused = true;
        link.insert(change).await?;
        for batch in images.chunks(BATCH) {
            let sql = Sql::new("INSERT INTO link_images (image, link) SELECT seq, ").bind(link.id.as_str());
            let sql = sql.then(" FROM images WHERE id IN ").list(batch.iter().map(String::as_str));
            sql.then(" ON CONFLICT DO NOTHING").execute(change).await?;
        }
    }
    Ok(())
}
