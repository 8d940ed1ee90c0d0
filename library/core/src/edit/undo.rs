//! Taking back an edit of many images. Its opposite would not do: after a merge, that would also
//! take the tag from images that had it before. The table is `tag_undos`, though it holds dates and captions too.

use std::collections::BTreeMap;

use picket_base::{
    clock::{DAY, now_ms},
    random,
    version::Precondition,
};
use serde::{Deserialize, Serialize};
use sqlx::AnyConnection;

use super::{
    Library,
    access::Access,
    audiences::{Audiences, Comparison, for_each_image},
    details::{self, Details},
    edit::Edit,
    following::{Rewrite, WayBack},
    record::Stored,
    sql::{BATCH, Sql},
    tag::Tag,
    tagging::TagEdit,
};
use crate::error::{Error, Result};

const KEEP_MS: i64 = DAY;
const STALE: &str = "Pictures, roles or links have changed since, so undoing that would not show the same pictures as \
                     before. Nothing was undone";

/// Images for which the same edit leads back.
#[derive(Serialize, Deserialize)]
struct Step {
    #[serde(flatten)]
    way: Way,
    images: Vec<i64>,
    /// The links that followed a rename. They are in a step with no images.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    links: Vec<WayBack>,
}

#[derive(Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default)]
struct Way {
    add: Vec<String>,
    remove: Vec<String>,
    /// The date and the caption as they were stored, where they changed.
    details: [Option<Was>; 2],
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Was {
    text: Option<String>,
    became: Option<String>,
}

impl Way {
    fn back(before: &Stored, after: &Stored) -> Self {
        let only_in = |one: &Stored, other: &Stored| {
            one.tags.iter().filter(|tag| !other.tags.contains(tag)).cloned().collect()
        };
        let (old, new) = (before.facts.details.to_texts(), after.facts.details.to_texts());
        let details = [0, 1].map(|field| {
            (old[field] != new[field]).then(|| Was { text: old[field].clone(), became: new[field].clone() })
        });
        Self { add: only_in(before, after), remove: only_in(after, before), details }
    }

    fn tag_edit(&self) -> Result<TagEdit> {
        Ok(TagEdit::Adjust { add: Tag::parse_all(&self.add)?, remove: Tag::parse_all(&self.remove)? })
    }

    fn details_for(&self, image: &Stored) -> Result<Details> {
        let now = image.facts.details.to_texts();
        let [taken_at, caption] = [0, 1].map(|field| {
            let unchanged_since = self.details[field].as_ref().filter(|was| was.became == now[field]);
            unchanged_since.map_or(&now[field], |was| &was.text).as_deref()
        });
        Ok(Details { camera: image.facts.details.camera.clone(), ..Details::from_texts(taken_at, caption)? })
    }
}

/// Notes the way back from an edit that is about to be made, and gives its id.
pub async fn prepare(
    change: &mut AnyConnection,
    images: &[i64],
    edit: &Edit,
    rewrites: &[Rewrite],
) -> Result<String> {
    let mut ways: BTreeMap<Way, Vec<i64>> = BTreeMap::new();
    for batch in images.chunks(BATCH) {
        for before in Stored::load(change, batch).await? {
            ways.entry(Way::back(&before, &edit.applied_to(&before)?)).or_default().push(before.seq);
        }
    }
    ways.remove(&Way::default());
    let mut steps =
        Vec::from_iter(ways.into_iter().map(|(way, images)| Step { way, images, links: Vec::new() }));
    let links = Vec::from_iter(rewrites.iter().map(|rewrite| rewrite.back.clone()));
    steps.extend((!links.is_empty()).then(|| Step { way: Way::default(), images: Vec::new(), links }));
    let steps = serde_json::to_string(&steps).map_err(Error::internal)?;

    let id = random::id();
    let sql = Sql::new("INSERT INTO tag_undos (id, made_at, steps) VALUES (").bind(id.as_str()).then(", ");
    sql.bind(now_ms()).then(", ").bind(steps.as_str()).then(")").execute(change).await?;
    Ok(id)
}

pub struct Undone {
    /// Of the images that changed back and are not in the trash.
    pub ids: Vec<String>,
    pub was_of_details: bool,
}

impl Library {
    /// All or nothing, and only where the caller may edit now. Other changes since then stay.
    /// With `seen`, it is a conflict if it would show anyone other images than the edit hid from them.
    pub async fn undo(
        &self,
        access: &Access,
        id: &str,
        seen: &Precondition,
        audiences: impl Future<Output = Result<Audiences>>,
    ) -> Result<Undone> {
        let gone = || Error::NotFound("That change has been undone already, or is too old to undo".into());
        if id.contains(char::is_control) {
            return Err(gone());
        }
        // The index is asked below, and must not catch up while all other changes wait.
        self.index.fresh().await?;
        let mut change = self.begin_change().await?;
        let sql = Sql::new("DELETE FROM tag_undos WHERE id = ")
            .bind(id)
            .then(" AND made_at > ")
            .bind(now_ms() - KEEP_MS);
        let (steps,): (String,) = sql.then(" RETURNING steps").row(&mut change).await?.ok_or_else(gone)?;
        let steps: Vec<Step> = serde_json::from_str(&steps).map_err(Error::internal)?;
        let ways = BTreeMap::from_iter(
            steps.iter().flat_map(|step| step.images.iter().map(|seq| (*seq, &step.way))),
        );
        let was_of_details = steps.iter().any(|step| step.way.details != [None, None]);

        let audiences = audiences.await?;
        let links = Vec::from_iter(steps.iter().flat_map(|step| step.links.iter().cloned()));
        let rewrites = Rewrite::for_undo(&audiences, access, &links)?;
        let mut comparison = Comparison::new(&audiences, &Rewrite::links(&rewrites), |query| {
            seen.is_given() && !query.matches_everything()
        })?;
        let mut unedited = self.moved_by(access, &rewrites).await?;
        unedited.retain(|seq| !ways.contains_key(seq));
        let keep = |image: &Stored| {
            comparison.compare(image, image);
            Ok(())
        };
        for_each_image(&mut change, &unedited, keep).await?;

        let mut ids = Vec::new();
        // Some may have been deleted for good.
        for batch in Vec::from_iter(ways.keys().copied()).chunks(BATCH) {
            let (mut by_way, mut described) = (BTreeMap::<&Way, Vec<i64>>::new(), Vec::new());
            for before in Stored::load(&mut change, batch).await? {
                let (way, mut after) = (ways[&before.seq], before.clone());
                (after.tags, after.facts.details) =
                    (way.tag_edit()?.applied_to(&before.tags), way.details_for(&before)?);
                access.edit.check_change(&before, &after)?;
                comparison.compare(&before, &after);
                ids.extend(before.facts.deleted_at.is_none().then(|| before.facts.id.to_string()));
                match was_of_details {
                    true => described.push((before.seq, after.facts.details)),
                    false => by_way.entry(way).or_default().push(before.seq),
                }
            }
            details::write(&mut change, &described).await?;
            for (way, seqs) in by_way {
                way.tag_edit()?.write(&mut change, &seqs).await?;
            }
        }
        if comparison.gains_any() && !seen.holds(&[comparison.version_of_gains()]) {
            return Err(Error::Conflict(STALE.into()));
        }
        for rewrite in &rewrites {
            rewrite.link.save_terms(&mut change).await?;
        }
        change.commit().await?;
        Ok(Undone { ids, was_of_details })
    }

    pub(super) async fn forget_old_undos(&self, now: i64) -> Result<()> {
        let sql = Sql::new("DELETE FROM tag_undos WHERE made_at <= ").bind(now - KEEP_MS);
        sql.execute(&mut *self.db.writer().acquire().await?).await.map(drop)
    }
}
