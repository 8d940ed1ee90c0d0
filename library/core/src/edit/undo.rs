//! Undoes an edit of many images. The opposite edit would not do: after a merge, that would also
//! take the tag from images that had it before. The table is `tag_undos`, though it holds dates and captions too.

use std::collections::BTreeMap;

use picket_base::{
    clock::{DAY, now_ms},
    random,
    version::Precondition,
};
use picket_media::Details;
use picket_query::Tag;
use serde::{Deserialize, Serialize};

use super::{
    link_renames::{LinkRewrite, RewriteUndo, moved_by},
    operation::Edit,
};
use crate::{
    access::Access,
    audiences::{Audiences, Comparison},
    catalog::{Catalog, change::Change, images},
    db::sql::{BATCH, Sql},
    error::{Error, Result},
    model::{image::ImageRow, tag_edit::TagEdit},
    search::Search,
};

const KEEP_MS: i64 = DAY;
const STALE: &str = "Pictures, roles or links have changed since, so undoing that would not show the same pictures as \
                     before. Nothing was undone";

/// Images that are all reversed in the same way. Steps are stored as JSON.
#[derive(Serialize, Deserialize)]
struct Step {
    #[serde(flatten)]
    reversal: Reversal,
    images: Vec<i64>,
    /// The links that followed a rename. They are in a step with no images.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    links: Vec<RewriteUndo>,
}

#[derive(Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default)]
struct Reversal {
    add: Vec<String>,
    remove: Vec<String>,
    /// The date and the caption as they were stored, where they changed.
    details: [Option<OldText>; 2],
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct OldText {
    text: Option<String>,
    became: Option<String>,
}

impl Reversal {
    fn between(before: &ImageRow, after: &ImageRow) -> Self {
        let only_in = |one: &ImageRow, other: &ImageRow| {
            one.tags.iter().filter(|tag| !other.tags.contains(tag)).cloned().collect()
        };
        let (old, new) = (before.meta.details.to_texts(), after.meta.details.to_texts());
        let details = [0, 1].map(|field| {
            (old[field] != new[field])
                .then(|| OldText { text: old[field].clone(), became: new[field].clone() })
        });
        Self { add: only_in(before, after), remove: only_in(after, before), details }
    }

    fn tag_edit(&self) -> Result<TagEdit> {
        Ok(TagEdit::Adjust { add: Tag::parse_all(&self.add)?, remove: Tag::parse_all(&self.remove)? })
    }

    fn details_for(&self, image: &ImageRow) -> Result<Details> {
        let now = image.meta.details.to_texts();
        let [taken_at, caption] = [0, 1].map(|field| {
            let unchanged_since = self.details[field].as_ref().filter(|was| was.became == now[field]);
            unchanged_since.map_or(&now[field], |was| &was.text).as_deref()
        });
        Ok(Details { camera: image.meta.details.camera.clone(), ..Details::from_texts(taken_at, caption)? })
    }
}

/// Records how to undo an edit that is about to be made, and gives its id.
pub async fn record(
    change: &mut Change,
    images: &[i64],
    edit: &Edit,
    rewrites: &[LinkRewrite],
) -> Result<String> {
    let mut reversals: BTreeMap<Reversal, Vec<i64>> = BTreeMap::new();
    for batch in images.chunks(BATCH) {
        for before in images::load(change.connection(), batch).await? {
            reversals
                .entry(Reversal::between(&before, &edit.applied_to(&before)?))
                .or_default()
                .push(before.seq);
        }
    }
    reversals.remove(&Reversal::default());
    let mut steps = Vec::from_iter(reversals.into_iter().map(|(reversal, images)| Step {
        reversal,
        images,
        links: Vec::new(),
    }));
    let links = Vec::from_iter(rewrites.iter().map(|rewrite| rewrite.undo.clone()));
    steps.extend((!links.is_empty()).then(|| Step {
        reversal: Reversal::default(),
        images: Vec::new(),
        links,
    }));
    let steps = serde_json::to_string(&steps).map_err(Error::internal)?;

    let id = random::id();
    let sql = Sql::new("INSERT INTO tag_undos (id, made_at, steps) VALUES (").bind(id.as_str()).then(", ");
    sql.bind(now_ms()).then(", ").bind(steps.as_str()).then(")").execute(change.connection()).await?;
    Ok(id)
}

pub struct Undone {
    /// Of the images that changed back and are not in the trash.
    pub ids: Vec<String>,
    pub was_of_details: bool,
}

pub async fn undo(
    catalog: &Catalog,
    search: &Search,
    access: &Access,
    id: &str,
    precondition: &Precondition,
    audiences: impl Future<Output = Result<Audiences>>,
) -> Result<Undone> {
    let gone = || Error::NotFound("That change has been undone already, or is too old to undo".into());
    if id.contains(char::is_control) {
        return Err(gone());
    }
    // The index is asked below, and must not catch up while all other changes wait.
    search.load_index().await?;
    let mut change = catalog.begin_change().await?;
    let sql = Sql::new("DELETE FROM tag_undos WHERE id = ")
        .bind(id)
        .then(" AND made_at > ")
        .bind(now_ms() - KEEP_MS);
    let (steps,): (String,) =
        sql.then(" RETURNING steps").row(change.connection()).await?.ok_or_else(gone)?;
    let steps: Vec<Step> = serde_json::from_str(&steps).map_err(Error::internal)?;
    let reversals = BTreeMap::from_iter(
        steps.iter().flat_map(|step| step.images.iter().map(|seq| (*seq, &step.reversal))),
    );
    let was_of_details = steps.iter().any(|step| step.reversal.details != [None, None]);

    let audiences = audiences.await?;
    let links = Vec::from_iter(steps.iter().flat_map(|step| step.links.iter().cloned()));
    let rewrites = LinkRewrite::for_undo(&audiences, access, &links)?;
    let mut comparison = Comparison::new(&audiences, &LinkRewrite::links(&rewrites), |query| {
        precondition.is_given() && !query.matches_everything()
    })?;
    let mut unedited = moved_by(search, access, &rewrites).await?;
    unedited.retain(|seq| !reversals.contains_key(seq));
    let keep = |image: &ImageRow| {
        comparison.compare(image, image);
        Ok(())
    };
    images::for_each(change.connection(), &unedited, keep).await?;

    let mut ids = Vec::new();
    // Some may have been deleted for good.
    for batch in Vec::from_iter(reversals.keys().copied()).chunks(BATCH) {
        let (mut by_reversal, mut described) = (BTreeMap::<&Reversal, Vec<i64>>::new(), Vec::new());
        for before in images::load(change.connection(), batch).await? {
            let (reversal, mut after) = (reversals[&before.seq], before.clone());
            (after.tags, after.meta.details) =
                (reversal.tag_edit()?.applied_to(&before.tags), reversal.details_for(&before)?);
            access.edit.check_change(&before, &after)?;
            comparison.compare(&before, &after);
            ids.extend(before.meta.deleted_at.is_none().then(|| before.meta.id.to_string()));
            match was_of_details {
                true => described.push((before.seq, after.meta.details)),
                false => by_reversal.entry(reversal).or_default().push(before.seq),
            }
        }
        change.set_details(&described).await?;
        for (reversal, seqs) in by_reversal {
            change.edit_tags(&seqs, &reversal.tag_edit()?).await?;
        }
    }
    if comparison.gains_any() && !precondition.holds(&[comparison.version_of_gains()]) {
        return Err(Error::Conflict(STALE.into()));
    }
    for rewrite in &rewrites {
        rewrite.link.save_settings(change.connection()).await?;
    }
    change.commit().await?;
    Ok(Undone { ids, was_of_details })
}

pub async fn forget_old(catalog: &Catalog, now: i64) -> Result<()> {
    let sql = Sql::new("DELETE FROM tag_undos WHERE made_at <= ").bind(now - KEEP_MS);
    sql.execute(&mut *catalog.writer().await?).await.map(drop)
}
