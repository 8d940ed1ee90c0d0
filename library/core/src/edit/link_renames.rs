//! A live link's search follows a rename of its tag, where that shows its guests nothing new.

use picket_query::{Predicate, Query, Tag, rename_tag};
use serde::{Deserialize, Serialize};

use crate::{
    access::Access,
    audiences::{Audiences, LinkAudience, ViewChange},
    error::Result,
    model::{image::Area, link::Link},
    search::{Search, index::filter::Filter},
};

/// A link with other tags in its settings.
pub struct LinkRewrite {
    pub link: Link,
    pub undo: RewriteUndo,
    /// What it shows before and after.
    queries: [Query; 2],
}

/// What an undo needs. It is stored as JSON.
#[derive(Clone, Serialize, Deserialize)]
pub struct RewriteUndo {
    link: String,
    was: TagSettings,
    became: TagSettings,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct TagSettings {
    search: Option<String>,
    upload_tags: Vec<String>,
}

impl LinkRewrite {
    /// The links that follow a rename if that shows nothing new, which is for the caller to find out.
    pub fn for_rename(audiences: &Audiences, caller: &Access, from: &Tag, to: &Tag) -> Result<Vec<Self>> {
        // A search that names `private` would show every picture that is made private from then on.
        if from == to || *to == Tag::private() {
            return Ok(Vec::new());
        }
        let mut rewrites = Vec::new();
        for LinkAudience { link, maker } in audiences.links.iter().filter(|one| one.link.settings.is_live) {
            // Someone who renames only a part of what a link can show must not point it at a tag of their choice.
            let maker = maker.as_ref().or(caller.edit.is_everything().then_some(caller));
            let Some(maker) = maker.filter(|maker| caller.edit.covers(&maker.edit)) else { continue };
            let search = link.settings.search.as_deref().and_then(|search| rename_tag(search, from, to));
            if search.is_none() {
                continue;
            }
            let mut later = link.clone();
            later.settings.search = search;
            // Otherwise guests' next pictures would get a tag that the link no longer looks for.
            if *from != Tag::private() && link.settings.upload_tags.iter().any(|tag| tag == from.as_str()) {
                let tags = &mut later.settings.upload_tags;
                tags.retain(|tag| tag != from.as_str() && tag != to.as_str());
                tags.push(to.as_str().to_owned());
                tags.sort();
            }
            rewrites.push(Self::new(link, later, maker)?);
        }
        Ok(rewrites)
    }

    /// Leaves alone a link that has been revoked, and any setting that has been changed since.
    pub fn for_undo(audiences: &Audiences, caller: &Access, undos: &[RewriteUndo]) -> Result<Vec<Self>> {
        let mut rewrites = Vec::new();
        for LinkAudience { link, maker } in &audiences.links {
            let is_for_link =
                |undo: &&RewriteUndo| undo.link == link.id && undo.became.search == link.settings.search;
            let Some(RewriteUndo { was, became, .. }) = undos.iter().find(is_for_link) else { continue };
            let mut later = link.clone();
            later.settings.search.clone_from(&was.search);
            if link.settings.upload_tags == became.upload_tags {
                later.settings.upload_tags.clone_from(&was.upload_tags);
            }
            rewrites.push(Self::new(link, later, maker.as_ref().unwrap_or(caller))?);
        }
        Ok(rewrites)
    }

    fn new(before: &Link, after: Link, maker: &Access) -> Result<Self> {
        let [was, became] = [before, &after].map(|Link { settings, .. }| TagSettings {
            search: settings.search.clone(),
            upload_tags: settings.upload_tags.clone(),
        });
        Ok(Self {
            queries: [before.visible_images(&maker.edit)?, after.visible_images(&maker.edit)?],
            undo: RewriteUndo { link: after.id.clone(), was, became },
            link: after,
        })
    }

    pub fn view(&self) -> ViewChange {
        let [before, after] = self.queries.clone();
        ViewChange::new(before, after)
    }

    pub fn links(rewrites: &[Self]) -> Vec<Link> {
        rewrites.iter().map(|rewrite| rewrite.link.clone()).collect()
    }
}

/// The images that one of these links finds either before or after its rewrite, but not both, by their tags of now.
/// The rewrite changes who sees them even if they are not edited.
pub async fn moved_by(search: &Search, caller: &Access, rewrites: &[LinkRewrite]) -> Result<Vec<i64>> {
    let only_in = |one: &Query, other: &Query| one.clone().and_not(Predicate::AnyOf([other.clone()].into()));
    let both_ways = |LinkRewrite { queries: [before, after], .. }: &LinkRewrite| {
        [only_in(before, after), only_in(after, before)]
    };
    let (differences, mut seqs) = (Vec::from_iter(rewrites.iter().flat_map(both_ways)), Vec::new());
    if !differences.is_empty() {
        for area in [Area::Gallery, Area::Trash] {
            let editable = Filter::within(area, [&caller.edit]);
            seqs.extend(search.index.seqs_without_queueing(editable.and_any(&differences)).await?);
        }
    }
    Ok(seqs)
}
