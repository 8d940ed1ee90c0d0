//! A live link's search follows a rename of its tag, where that shows its guests nothing new.

use serde::{Deserialize, Serialize};

use super::{
    Library,
    access::{Access, Shelf},
    audiences::{Audiences, LinkAudience, View},
    index::Filter,
    link::Link,
    query::{Query, Test, rename_tag},
    tag::Tag,
};
use crate::error::Result;

/// A link with other tags in its settings.
pub struct Rewrite {
    pub link: Link,
    pub back: WayBack,
    /// What it shows before and after.
    queries: [Query; 2],
}

/// What an undo needs. It is stored as JSON.
#[derive(Clone, Serialize, Deserialize)]
pub struct WayBack {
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

impl Rewrite {
    /// The links that follow a rename if that shows nothing new, which is for the caller to find out.
    pub fn for_rename(audiences: &Audiences, caller: &Access, from: &Tag, to: &Tag) -> Result<Vec<Self>> {
        // A search that names `private` would show every picture that is made private from then on.
        if from == to || *to == Tag::private() {
            return Ok(Vec::new());
        }
        let mut rewrites = Vec::new();
        for LinkAudience { link, maker } in audiences.links.iter().filter(|one| one.link.terms.is_live) {
            // Someone who renames only a part of what a link can show must not point it at a tag of their choice.
            let maker = maker.as_ref().or(caller.edit.is_everything().then_some(caller));
            let Some(maker) = maker.filter(|maker| caller.edit.covers(&maker.edit)) else { continue };
            let search = link.terms.search.as_deref().and_then(|search| rename_tag(search, from, to));
            if search.is_none() {
                continue;
            }
            let mut later = link.clone();
            later.terms.search = search;
            // Or guests' next pictures would get a tag that the link no longer looks for.
            if *from != Tag::private() && link.terms.upload_tags.iter().any(|tag| tag == from.as_str()) {
                let tags = &mut later.terms.upload_tags;
                tags.retain(|tag| tag != from.as_str() && tag != to.as_str());
                tags.push(to.as_str().to_owned());
                tags.sort();
            }
            rewrites.push(Self::new(link, later, maker)?);
        }
        Ok(rewrites)
    }

    /// Leaves alone a link that has been revoked, and any setting that has been changed since.
    pub fn for_undo(audiences: &Audiences, caller: &Access, ways: &[WayBack]) -> Result<Vec<Self>> {
        let mut rewrites = Vec::new();
        for LinkAudience { link, maker } in &audiences.links {
            let is_its_way = |way: &&WayBack| way.link == link.id && way.became.search == link.terms.search;
            let Some(WayBack { was, became, .. }) = ways.iter().find(is_its_way) else { continue };
            let mut later = link.clone();
            later.terms.search.clone_from(&was.search);
            if link.terms.upload_tags == became.upload_tags {
                later.terms.upload_tags.clone_from(&was.upload_tags);
            }
            rewrites.push(Self::new(link, later, maker.as_ref().unwrap_or(caller))?);
        }
        Ok(rewrites)
    }

    fn new(before: &Link, after: Link, maker: &Access) -> Result<Self> {
        let [was, became] = [before, &after].map(|Link { terms, .. }| TagSettings {
            search: terms.search.clone(),
            upload_tags: terms.upload_tags.clone(),
        });
        Ok(Self {
            queries: [before.shows(maker)?, after.shows(maker)?],
            back: WayBack { link: after.id.clone(), was, became },
            link: after,
        })
    }

    pub fn view(&self) -> View {
        let [before, after] = self.queries.clone();
        View::new(before, after)
    }

    pub fn links(rewrites: &[Self]) -> Vec<Link> {
        rewrites.iter().map(|rewrite| rewrite.link.clone()).collect()
    }
}

impl Library {
    /// The images that one of these links finds either before or after its rewrite, but not both, by their tags of now.
    /// The rewrite changes who sees them even if they are not edited.
    pub(super) async fn moved_by(&self, caller: &Access, rewrites: &[Rewrite]) -> Result<Vec<i64>> {
        let only_in = |one: &Query, other: &Query| one.clone().and_not(Test::AnyOf([other.clone()].into()));
        let both_ways = |Rewrite { queries: [before, after], .. }: &Rewrite| {
            [only_in(before, after), only_in(after, before)]
        };
        let (differences, mut seqs) = (Vec::from_iter(rewrites.iter().flat_map(both_ways)), Vec::new());
        if !differences.is_empty() {
            for shelf in [Shelf::Gallery, Shelf::Trash] {
                let editable = Filter::within(shelf, [&caller.edit]);
                seqs.extend(self.index.seqs_at_once(editable.and_any(&differences)).await?);
            }
        }
        Ok(seqs)
    }
}
