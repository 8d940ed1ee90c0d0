//! Links in a backup.

use std::collections::HashMap;

use anyhow::ensure;
use picket_query::{Query, Tag};
use serde::{Deserialize, Serialize};
use sqlx::AnyConnection;

use crate::{
    catalog::change::Change,
    db::sql::Sql,
    error::Result,
    model::link::{Link, is_id, is_token},
};

#[derive(Serialize, Deserialize)]
pub struct SavedLink {
    #[serde(flatten)]
    pub link: Link,
    /// Its images' ids. A live link has none.
    images: Vec<String>,
}

impl SavedLink {
    pub fn check(&self) -> anyhow::Result<()> {
        let Link { id, token, settings, .. } = &self.link;
        ensure!(is_id(id) && is_token(token), "an id is 16 lower-case hex digits, and a token 32");
        ensure!(settings.search.is_some() || !settings.is_live, "it is live, but has no search");
        settings.search.as_deref().map(Query::parse).transpose()?;
        Ok(Tag::parse_all(&settings.upload_tags).map(drop)?)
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

/// Restores links within the change that adds their images, whose `seq`s are given by id.
/// They are paused, since any of them may have been revoked after the backup.
pub async fn restore_links(
    change: &mut Change,
    saved: &[SavedLink],
    seqs: &HashMap<String, i64>,
) -> Result<()> {
    // An empty library can have live links, which would now show what their makers never saw.
    Sql::new("DELETE FROM links").execute(change.connection()).await?;
    for SavedLink { link, images } in saved {
        let mut link = link.clone();
        link.settings.is_paused = true;
        link.insert(change.connection()).await?;
        change
            .add_to_link(&link.id, &Vec::from_iter(images.iter().filter_map(|id| seqs.get(id).copied())))
            .await?;
    }
    Ok(())
}
