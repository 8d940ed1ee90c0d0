//! Searches and scopes, against the naive model, on seeded random libraries.

use std::{cmp::Reverse, collections::BTreeSet, fmt::Debug};

use picket_api::{
    auth::Permission,
    library::{ScopeChange, Sort},
};
use proptest::{
    prelude::*,
    sample::{Index, select},
};

use super::{
    admin, check,
    model::{self, Image},
};
use crate::{
    error::Error,
    library::{Access, Library, Paging, Query, Record, Retagging, Selection, Tag, TagEdit, ThumbnailSize},
};

const SORTS: [Sort; 4] = [Sort::Newest, Sort::Oldest, Sort::Name, Sort::Largest];

/// Every page's records, total and cursor.
async fn pages(
    library: &Library,
    access: &Access,
    query: &Query,
    sort: Sort,
) -> Vec<(Vec<Record>, u64, Option<String>)> {
    let (mut pages, mut cursor) = (Vec::new(), None);
    while pages.is_empty() || cursor.is_some() {
        let page = library.search(access, query, sort, Paging { limit: 3, cursor }).await.unwrap();
        cursor = page.next_cursor.clone();
        pages.push((page.items, page.total, page.next_cursor));
    }
    pages
}

fn put_in_order(images: &mut [&Image], sort: Sort) {
    match sort {
        Sort::Newest => images.sort_by_key(|image| Reverse((image.facts.created_at, &image.facts.id))),
        Sort::Oldest => images.sort_by_key(|image| (image.facts.created_at, &image.facts.id)),
        Sort::Name => images.sort_by_key(|image| (image.facts.filename.to_lowercase(), &image.facts.id)),
        Sort::Largest => images.sort_by_key(|image| Reverse((image.facts.size_bytes, &image.facts.id))),
    }
}

#[test]
fn searches_and_counts_agree_with_a_naive_matcher() {
    let draw = (model::images(), model::roles(), model::search(), select(&SORTS[..]));
    check(250, draw, async |library, (images, roles, search, sort)| {
        model::fill(library, &images).await;
        let (access, query) = (roles.access(), Query::parse(&search.text()).unwrap());
        let is_seen = |image: &&Image| image.facts.deleted_at.is_none() && roles.may(Permission::Read, image);
        let mut expected =
            Vec::from_iter(images.iter().filter(is_seen).filter(|image| search.matches(image)));
        put_in_order(&mut expected, sort);

        let pages = pages(library, &access, &query, sort).await;
        assert!(pages.iter().all(|(_, total, _)| *total == expected.len() as u64));
        let as_record = |image: &&Image| Record {
            facts: image.facts.clone(),
            tags: image.tags.iter().map(ToString::to_string).collect(),
            may_edit: roles.may(Permission::Edit, image),
            may_delete: roles.may(Permission::Delete, image),
        };
        let found = Vec::from_iter(pages.into_iter().flat_map(|(records, ..)| records));
        assert_eq!(found, Vec::from_iter(expected.iter().map(as_record)));

        for pair in expected.windows(2) {
            let [first, second] = [0, 1].map(|index| pair[index].facts.id.as_str());
            assert_eq!(library.neighbours(&access, first, &query, sort).await.unwrap().next.unwrap(), second);
            assert_eq!(
                library.neighbours(&access, second, &query, sort).await.unwrap().previous.unwrap(),
                first
            );
        }

        let count =
            |tag| images.iter().filter(is_seen).filter(|image| image.tags.contains(tag)).count() as u64;
        let used = BTreeSet::from(model::TAGS.map(|tag| (Reverse(count(tag)), tag.to_owned())));
        let counted = library.tags(&access, "", None).await.unwrap();
        assert_eq!(
            Vec::from_iter(counted.into_iter().map(|tag| (Reverse(tag.count), tag.name))),
            Vec::from_iter(used.into_iter().filter(|(count, _)| count.0 > 0))
        );
    });
}

#[test]
fn an_edit_holds_only_if_one_role_allows_the_image_before_and_after() {
    let draw = (model::images(), model::roles(), any::<Index>(), model::tags());
    check(250, draw, async |library, (images, roles, chosen, tags)| {
        let before = chosen.get(&images);
        let after = Image { tags: tags.clone(), ..before.clone() };
        model::fill(library, [before]).await;
        let id = before.facts.id.as_str();
        let outcome =
            library.edit_tags(&roles.access(), id, &TagEdit::Replace(Tag::parse_all(&tags).unwrap())).await;

        let is_known = roles.may(Permission::Read, before) || roles.may(Permission::Edit, before);
        if before.facts.deleted_at.is_some() || !is_known {
            return assert!(matches!(outcome, Err(Error::NotFound(_))), "{outcome:?}");
        }
        let is_allowed =
            roles.scopes(Permission::Edit).any(|scope| scope.matches(before) && scope.matches(&after));
        assert!(
            if is_allowed { outcome.is_ok() } else { matches!(outcome, Err(Error::Forbidden(_))) },
            "{outcome:?}"
        );
        let stored = library.image(&admin(), id).await.unwrap().tags;
        assert_eq!(stored, Vec::from_iter(if is_allowed { tags } else { before.tags.clone() }));
    });
}

#[test]
fn no_reply_differs_when_the_hidden_images_are_removed() {
    let draw = (model::images(), model::roles(), model::search(), select(&SORTS[..]), model::tags());
    check(80, draw, async |library, (images, roles, search, sort, tags)| {
        let query = Query::parse(&search.text()).unwrap();
        let add = Tag::parse_all(&tags).unwrap();
        model::fill(library, &images).await;
        let with_hidden = try_everything(library, &roles.access(), &images, &query, sort, &add).await;
        model::fill(library, images.iter().filter(|image| roles.knows_of(image))).await;
        assert_eq!(try_everything(library, &roles.access(), &images, &query, sort, &add).await, with_hidden);
    });
}

/// The replies, refusals included, to each kind of read and write.
async fn try_everything(
    library: &Library,
    access: &Access,
    images: &[Image],
    query: &Query,
    sort: Sort,
    add: &BTreeSet<Tag>,
) -> Vec<String> {
    let mut replies = Vec::new();
    let mut note = |reply: &dyn Debug| replies.push(format!("{reply:?}"));
    let ids = Vec::from_iter(images.iter().map(|image| image.facts.id.to_string()));
    let matching = Selection::Matching(query.clone());

    note(&pages(library, access, query, sort).await);
    let trash = library.list_trash(access, Paging { limit: 1, cursor: None }).await.unwrap();
    note(&(trash.items, trash.total, trash.next_cursor));
    note(&library.tags(access, "c", Some(2)).await);
    for id in &ids {
        note(&library.image(access, id).await);
        note(&library.neighbours(access, id, query, sort).await);
        note(&library.thumbnail(access, id, ThumbnailSize::Small).await.err());
        note(&library.original(access, id).await.err());
    }
    let remove = Tag::parse_all(["cat"]).unwrap();
    note(
        &library
            .edit_tags(access, &ids[0], &TagEdit::Adjust { add: add.clone(), remove: remove.clone() })
            .await,
    );
    let scopes = ["cat", "-private c*"];
    let change = ScopeChange { before: vec![scopes[0].into()], after: vec![scopes[1].into()] };
    note(&library.reach(access, &change).await);
    let scopes = scopes.map(|scope| Query::parse(scope).unwrap());
    for retagging in [
        Retagging::of(Selection::Ids(ids[1..3].to_vec()), add.clone(), remove.clone()),
        Retagging::of(Selection::Matching(query.clone()), add.clone(), remove),
        Retagging::rename(Tag::parse("dog").unwrap(), Tag::parse("cats").unwrap()).unwrap(),
    ] {
        note(&library.preview(access, &retagging, &scopes).await);
        note(&library.retag(access, &retagging, &scopes).await.map(|(effect, _)| effect));
    }
    note(&library.restore(access, &ids[3]).await);
    note(&library.purge(access, &Selection::one(&ids[4])).await);
    note(&library.move_to_trash(access, &Selection::one(&ids[5])).await);
    note(&library.move_to_trash(access, &matching).await);
    note(&library.restore_many(access, &matching).await);
    note(&library.tags(access, "", None).await);
    replies
}
