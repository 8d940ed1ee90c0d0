//! Nothing that a caller can ask or do tells of an image that they may not see.

use std::{collections::BTreeSet, fmt::Debug};

use picket_api::library::{ScopeChange, Sort};
use picket_base::version::Precondition;
use picket_media::{Details, ThumbnailSize};
use picket_query::{Query, Tag};
use proptest::{collection::vec, sample::select};

use super::{
    changing::change,
    check,
    model::{self, Image},
    nobody,
    properties::{SORTS, pages},
    roles_with, starting_with,
};
use crate::{Access, BulkEdit, Edit, Library, Paging, Selection, Suggester, TagEdit};

#[test]
fn no_reply_differs_when_the_hidden_images_are_removed() {
    let draw = (
        model::images(),
        model::roles(),
        model::search_for_anyone(),
        select(&SORTS[..]),
        model::tags(),
        vec(change(), 0..3),
    );
    check(80, draw, async |[one, other], (mut images, roles, search, sort, tags, changes)| {
        let (query, add, ids) = (search.query(), Tag::parse_all(&tags).unwrap(), ids_of(&images));
        model::fill(one, &images).await;
        for (change, replica) in changes.iter().zip([other, one]) {
            change.make(replica, &mut images).await;
        }
        // Afresh, so that the times of deleting are the same in both runs.
        model::fill(one, &images).await;
        let with_hidden = try_everything([one, other], &roles.access(), &ids, &query, sort, &add).await;
        images.retain(|image| roles.knows_of(image));
        model::fill(other, &images).await;
        assert_eq!(
            try_everything([other, one], &roles.access(), &ids, &query, sort, &add).await,
            with_hidden
        );
    });
}

pub fn ids_of(images: &[Image]) -> Vec<String> {
    images.iter().map(|image| image.meta.id.to_string()).collect()
}

/// The replies, refusals included, to each kind of read and write.
async fn try_everything(
    [library, writer]: [&Library; 2],
    access: &Access,
    ids: &[String],
    query: &Query,
    sort: Sort,
    add: &BTreeSet<Tag>,
) -> Vec<String> {
    let mut replies = Vec::new();
    let mut note = |reply: &dyn Debug| replies.push(format!("{reply:?}"));
    let matching = Selection::Matching(query.clone());

    note(&pages(library, access, query, sort).await);
    let trash = library.search.list_trash(access, Paging { limit: 1, ..Paging::default() }).await.unwrap();
    note(&(trash.items, trash.total, trash.next_cursor));
    note(&library.search.tags(access, starting_with("c")).await);
    note(&library.search.timeline(access, query).await);
    note(&library.search.parse(access, "text:x").await);
    note(&library.search.tags_of(access, &Selection::Ids(ids.to_vec())).await);
    for words in ["ca", "dgo 2019", "cat priv"] {
        let finder = Suggester { search: &library.search, access };
        note(&(finder.suggest(words).await, finder.nearest(words).await));
    }
    for id in ids {
        let from_here = Paging { limit: 1, cursor: None, from: Some(id.clone()) };
        note(
            &library
                .search
                .list(access, query, sort, from_here)
                .await
                .map(|page| (page.offset, page.previous_cursor)),
        );
        note(&library.search.image(access, id).await);
        note(&library.search.neighbours(access, id, query, sort).await);
        note(&library.downloads.thumbnail(access, id, ThumbnailSize::Small).await.err());
        note(&library.downloads.original(access, id).await.err());
    }
    let remove = Tag::parse_all(["cat"]).unwrap();
    let edit = Edit::Tags(TagEdit::Adjust { add: add.clone(), remove: remove.clone() });
    note(&writer.editor.edit(access, &ids[0], &edit, &Precondition::default(), nobody()).await);
    let details =
        Edit::Details { given: Details::from_texts(None, Some("Öl")).unwrap(), shift_seconds: 86_400 };
    note(&writer.editor.edit(access, &ids[1], &details, &Precondition::default(), nobody()).await);
    let scopes = ["cat", "-private c*|taken:2019"];
    let change = ScopeChange { before: vec![scopes[0].into()], after: vec![scopes[1].into()] };
    note(&library.search.preview_scopes(access, &change).await);
    let roles = roles_with(scopes);
    for bulk in [
        BulkEdit::of_tags(Selection::Ids(ids[1..3].to_vec()), add.clone(), remove.clone()),
        BulkEdit::of_tags(Selection::Matching(query.clone()), add.clone(), remove),
        BulkEdit::of(Selection::Matching(query.clone()), details),
        BulkEdit::rename(Tag::parse("dog").unwrap(), Tag::parse("cats").unwrap()),
    ] {
        note(&library.editor.preview(access, &bulk, &roles).await);
        note(
            &writer
                .editor
                .edit_many(access, &bulk, async { Ok(roles.clone()) })
                .await
                .map(|(effect, _)| effect),
        );
        note(&pages(library, access, query, sort).await);
    }
    note(&writer.trash.restore(access, &ids[3]).await);
    note(&writer.trash.purge(access, &Selection::one(&ids[4])).await);
    note(&writer.trash.delete(access, &Selection::one(&ids[5])).await);
    note(&writer.trash.delete(access, &matching).await);
    note(&writer.trash.restore_many(access, &matching).await);
    note(&library.search.tags(access, Default::default()).await);
    note(&library.search.timeline(access, &Query::default()).await);
    replies
}
