//! Taking back a change to many images' tags. Its opposite would not do: after a merge, that would also
//! take the tag from images that had it before.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use picket_base::{
    clock::{DAY, now_ms},
    random,
};
use serde::{Deserialize, Serialize};
use sqlx::AnyConnection;

use super::{
    Library,
    access::Access,
    sql::{BATCH, Sql},
    tag::Tag,
    tagging::TagEdit,
};
use crate::error::{Error, Result};

const KEEP_MS: i64 = DAY;

/// Images for which the same edit leads back.
#[derive(Serialize, Deserialize)]
struct Step {
    add: Vec<String>,
    remove: Vec<String>,
    images: Vec<i64>,
}

/// Notes the way back from an edit that is about to be made, and gives its id.
pub async fn prepare(
    change: &mut AnyConnection,
    images: &[i64],
    add: &BTreeSet<Tag>,
    remove: &BTreeSet<Tag>,
) -> Result<String> {
    let mut ways: BTreeMap<(Vec<&Tag>, Vec<&Tag>), Vec<i64>> = BTreeMap::new();
    for batch in images.chunks(BATCH).filter(|_| !add.is_empty() || !remove.is_empty()) {
        let sql = Sql::new("SELECT image, tag FROM image_tags WHERE image IN ").list(batch);
        let rows: Vec<(i64, String)> = sql.then(" AND tag IN ").list(add.union(remove)).rows(change).await?;
        let had: HashSet<(i64, &str)> = rows.iter().map(|(image, tag)| (*image, tag.as_str())).collect();
        for &image in batch {
            let has = |tag: &Tag| had.contains(&(image, tag.as_str()));
            let loses = remove.difference(add).filter(|tag| has(tag)).collect();
            let gains = add.iter().filter(|tag| !has(tag)).collect();
            ways.entry((loses, gains)).or_default().push(image);
        }
    }
    ways.remove(&Default::default());
    let names = |tags: Vec<&Tag>| tags.into_iter().map(|tag| tag.as_str().to_owned()).collect();
    let steps = ways.into_iter().map(|((lost, gained), images)| Step {
        add: names(lost),
        remove: names(gained),
        images,
    });
    let steps = serde_json::to_string(&Vec::from_iter(steps)).map_err(Error::internal)?;

    let id = random::id();
    let sql = Sql::new("INSERT INTO tag_undos (id, made_at, steps) VALUES (").bind(id.as_str()).then(", ");
    sql.bind(now_ms()).then(", ").bind(steps.as_str()).then(")").execute(change).await?;
    Ok(id)
}

impl Library {
    /// All or nothing, and only where the caller may edit now. Other changes since then stay.
    /// Gives the ids of the images that changed back and are not in the trash.
    pub async fn undo_retagging(&self, access: &Access, id: &str) -> Result<Vec<String>> {
        let gone = || Error::NotFound("That change has been undone already, or is too old to undo".into());
        if id.contains(char::is_control) {
            return Err(gone());
        }
        let mut change = self.begin_change().await?;
        let sql = Sql::new("DELETE FROM tag_undos WHERE id = ")
            .bind(id)
            .then(" AND made_at > ")
            .bind(now_ms() - KEEP_MS);
        let (steps,): (String,) = sql.then(" RETURNING steps").row(&mut change).await?.ok_or_else(gone)?;
        let mut ids = Vec::new();
        for step in serde_json::from_str::<Vec<Step>>(&steps).map_err(Error::internal)? {
            let edit =
                TagEdit::Adjust { add: Tag::parse_all(step.add)?, remove: Tag::parse_all(step.remove)? };
            for batch in step.images.chunks(BATCH) {
                // Some may have been deleted for good.
                let left = Sql::new("SELECT seq, id, deleted_at FROM images WHERE seq IN ").list(batch);
                let left: Vec<(i64, String, Option<i64>)> = left.rows(&mut change).await?;
                let seqs = Vec::from_iter(left.iter().map(|(seq, ..)| *seq));
                edit.apply_within(&mut change, &access.edit, &seqs).await?;
                ids.extend(
                    left.into_iter().filter(|(.., deleted_at)| deleted_at.is_none()).map(|(_, id, _)| id),
                );
            }
        }
        change.commit().await?;
        Ok(ids)
    }

    pub(super) async fn forget_old_undos(&self, now: i64) -> Result<()> {
        let sql = Sql::new("DELETE FROM tag_undos WHERE made_at <= ").bind(now - KEEP_MS);
        sql.execute(&mut *self.db.writer().acquire().await?).await.map(drop)
    }
}
