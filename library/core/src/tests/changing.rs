//! Random changes, made to a library and to the naive model alike.

use std::collections::BTreeSet;

use picket_base::version::Precondition;
use picket_media::Details;
use picket_query::Tag;
use proptest::prelude::*;

use super::{
    admin,
    model::{self, Image, Search},
    nobody,
};
use crate::{BulkEdit, Edit, Library, Selection};

#[derive(Clone, Debug)]
pub struct Change(Search, Kind);

#[derive(Clone, Debug)]
enum Kind {
    Tags(BTreeSet<&'static str>, BTreeSet<&'static str>),
    Details(Details),
    Undone(Details),
    Trash,
    Restore,
    Purge,
}

pub fn change() -> impl Strategy<Value = Change> {
    let kind = prop_oneof![
        3 => (model::tags(), model::tags()).prop_map(|(add, remove)| Kind::Tags(add, remove)),
        2 => model::details().prop_map(Kind::Details),
        1 => model::details().prop_map(Kind::Undone),
        1 => Just(Kind::Trash),
        1 => Just(Kind::Restore),
        1 => Just(Kind::Purge),
    ];
    (model::search(), kind).prop_map(|(search, kind)| Change(search, kind))
}

impl Change {
    pub async fn make(&self, library: &Library, images: &mut Vec<Image>) {
        let (Self(search, kind), admin) = (self, &admin());
        let selection = Selection::Matching(search.query());
        let edit = async |bulk: BulkEdit| {
            library.editor.edit_many(admin, &bulk.undoable(true), nobody()).await.unwrap().1.unwrap().id
        };
        let giving = |details: &Details| Edit::Details { given: details.clone(), shift_seconds: 0 };
        match kind {
            Kind::Tags(add, remove) => {
                edit(BulkEdit::of_tags(
                    selection,
                    Tag::parse_all(add).unwrap(),
                    Tag::parse_all(remove).unwrap(),
                ))
                .await;
            }
            Kind::Details(details) => _ = edit(BulkEdit::of(selection, giving(details))).await,
            Kind::Undone(details) => {
                let id = edit(BulkEdit::of(selection, giving(details))).await;
                library.editor.undo(admin, &id, &Precondition::default(), nobody()).await.unwrap();
            }
            Kind::Trash => _ = library.trash.delete(admin, &selection).await.unwrap(),
            Kind::Restore => _ = library.trash.restore_many(admin, &selection).await.unwrap(),
            Kind::Purge => _ = library.trash.purge(admin, &selection).await.unwrap(),
        }
        images.retain_mut(|image| {
            let is_on_its_shelf =
                image.meta.deleted_at.is_some() == matches!(kind, Kind::Restore | Kind::Purge);
            match kind {
                _ if !is_on_its_shelf || !search.matches(image) => {}
                Kind::Tags(add, remove) => image.tags = &(&image.tags - remove) | add,
                Kind::Details(details) => image.meta.details = details.clone().or(image.meta.details.clone()),
                Kind::Undone(_) => {}
                Kind::Trash => image.meta.deleted_at = Some(9),
                Kind::Restore => image.meta.deleted_at = None,
                Kind::Purge => return false,
            }
            true
        });
    }
}
