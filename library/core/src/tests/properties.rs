//! Searches and scopes, against the naive model, on seeded random libraries.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet},
};

use picket_api::{auth::Permission, library::Sort};
use picket_base::version::Precondition;
use picket_query::{Query, Tag};
use proptest::{
    collection::vec,
    prelude::*,
    sample::{Index, select},
};

use super::{
    admin,
    changing::change,
    check,
    model::{self, Image, Roles, Search},
    nobody,
};
use crate::{Access, Edit, Error, ImageMeta, ImageRow, ImageView, Library, Paging, TagEdit};

pub const SORTS: [Sort; 6] =
    [Sort::Newest, Sort::Oldest, Sort::Name, Sort::Largest, Sort::Taken, Sort::TakenOldest];

/// Every page's records, total and cursor.
pub async fn pages(
    library: &Library,
    access: &Access,
    query: &Query,
    sort: Sort,
) -> Vec<(Vec<ImageView>, u64, Option<String>)> {
    let (mut pages, mut cursor) = (Vec::new(), None);
    while pages.is_empty() || cursor.is_some() {
        let page =
            library.search.list(access, query, sort, Paging { limit: 3, cursor, from: None }).await.unwrap();
        cursor = page.next_cursor.clone();
        pages.push((page.items, page.total, page.next_cursor));
    }
    pages
}

fn put_in_order(images: &mut [&Image], sort: Sort) {
    match sort {
        Sort::Newest => images.sort_by_key(|image| Reverse((image.meta.created_at, &image.meta.id))),
        Sort::Oldest => images.sort_by_key(|image| (image.meta.created_at, &image.meta.id)),
        Sort::Name => images.sort_by_key(|image| (image.meta.filename.to_lowercase(), &image.meta.id)),
        Sort::Taken => images.sort_by_key(|image| Reverse((image.sort_date(), &image.meta.id))),
        Sort::TakenOldest => images.sort_by_key(|image| (image.sort_date(), &image.meta.id)),
        Sort::Largest => images.sort_by_key(|image| Reverse((image.meta.size_bytes, &image.meta.id))),
    }
}

#[test]
fn searches_and_counts_agree_with_a_naive_matcher_on_either_replica_after_any_change() {
    let draw = (
        model::images(),
        model::roles(),
        model::search(),
        select(&SORTS[..]),
        vec((change(), 0..2_usize, 0..2_usize), 0..4),
    );
    check(150, draw, async |replicas, (mut images, roles, search, sort, changes)| {
        model::fill(replicas[0], &images).await;
        compare(replicas[1], &images, &roles, &search, sort).await;
        for (change, writer, reader) in changes {
            change.make(replicas[writer], &mut images).await;
            compare(replicas[reader], &images, &roles, &search, sort).await;
        }
    });
}

async fn compare(library: &Library, images: &[Image], roles: &Roles, search: &Search, sort: Sort) {
    let (access, query) = (roles.access(), search.query());
    let is_seen = |image: &&Image| image.meta.deleted_at.is_none() && roles.may(Permission::Read, image);
    let mut expected = Vec::from_iter(images.iter().filter(is_seen).filter(|image| search.matches(image)));
    put_in_order(&mut expected, sort);

    let pages = pages(library, &access, &query, sort).await;
    assert!(pages.iter().all(|(_, total, _)| *total == expected.len() as u64));
    let version_of = |image: &Image| {
        ImageRow::unsaved(image.meta.clone(), image.tags.iter().map(ToString::to_string).collect()).version()
    };
    let as_record = |image: &&Image| ImageView {
        meta: ImageMeta {
            uploader: image
                .meta
                .uploader
                .clone()
                .filter(|one| *one == model::caller() || roles.may(Permission::Edit, image)),
            ..image.meta.clone()
        },
        tags: image.tags.iter().map(ToString::to_string).collect(),
        may_edit: roles.may(Permission::Edit, image),
        may_delete: roles.may(Permission::Delete, image),
        version: roles.may(Permission::Edit, image).then(|| version_of(image)),
    };
    let found = Vec::from_iter(pages.into_iter().flat_map(|(records, ..)| records));
    assert_eq!(found, Vec::from_iter(expected.iter().map(as_record)));

    for (place, image) in expected.iter().enumerate() {
        let page_of = async |cursor, from| {
            library.search.list(&access, &query, sort, Paging { limit: 2, cursor, from }).await.unwrap()
        };
        let page = page_of(None, Some(image.meta.id.to_string())).await;
        assert_eq!(
            (page.offset, &page.items[..]),
            (Some(place as u64), &found[place..found.len().min(place + 2)])
        );
        assert_eq!(
            (page.previous_cursor.is_some(), page.next_cursor.is_some()),
            (place > 0, place + 2 < found.len())
        );
        if place > 0 {
            let (before, start) = (page_of(page.previous_cursor, None).await, place.saturating_sub(2));
            assert_eq!((before.offset, &before.items[..]), (Some(start as u64), &found[start..place]));
        }
    }
    for pair in expected.windows(2) {
        let [first, second] = [0, 1].map(|index| pair[index].meta.id.as_str());
        assert_eq!(
            library.search.neighbours(&access, first, &query, sort).await.unwrap().next.unwrap(),
            second
        );
        assert_eq!(
            library.search.neighbours(&access, second, &query, sort).await.unwrap().previous.unwrap(),
            first
        );
    }

    let count = |tag| images.iter().filter(is_seen).filter(|image| image.tags.contains(tag)).count() as u64;
    let used = BTreeSet::from(model::TAGS.map(|tag| (Reverse(count(tag)), tag.to_owned())));
    let counted = library.search.tags(&access, Default::default()).await.unwrap();
    assert_eq!(
        Vec::from_iter(counted.into_iter().map(|tag| (Reverse(tag.count), tag.name))),
        Vec::from_iter(used.into_iter().filter(|(count, _)| count.0 > 0))
    );

    let mut months = BTreeMap::new();
    expected.iter().for_each(|image| *months.entry(image.sort_date().0[..7].to_owned()).or_insert(0) += 1);
    let timeline = library.search.timeline(&access, &query).await.unwrap();
    assert!(timeline.into_iter().map(|month| (month.month, month.count)).eq(months.into_iter().rev()));

    let is_in_trash =
        |image: &&Image| image.meta.deleted_at.is_some() && roles.may(Permission::Delete, image);
    let trash = library.search.list_trash(&access, Paging { limit: 50, ..Paging::default() }).await.unwrap();
    assert_eq!([trash.items.len(), trash.total as usize], [images.iter().filter(is_in_trash).count(); 2]);
}

#[test]
fn an_edit_holds_only_if_one_role_allows_the_image_before_and_after() {
    let draw =
        (model::images(), model::roles(), any::<Index>(), model::tags(), model::details(), any::<bool>());
    check(400, draw, async |[library, _], (images, roles, chosen, tags, details, is_of_tags)| {
        let before = chosen.get(&images);
        let mut after = before.clone();
        let edit = if is_of_tags {
            after.tags = tags;
            Edit::Tags(TagEdit::Replace(Tag::parse_all(&after.tags).unwrap()))
        } else {
            after.meta.details = details.clone().or(after.meta.details);
            Edit::Details { given: details, shift_seconds: 0 }
        };
        model::fill(library, [before]).await;
        let id = before.meta.id.as_str();
        let outcome =
            library.editor.edit(&roles.access(), id, &edit, &Precondition::default(), nobody()).await;

        let is_known = roles.may(Permission::Read, before) || roles.may(Permission::Edit, before);
        if before.meta.deleted_at.is_some() || !is_known {
            return assert!(matches!(outcome, Err(Error::NotFound(_))), "{outcome:?}");
        }
        let is_allowed =
            roles.scopes(Permission::Edit).any(|scope| scope.matches(before) && scope.matches(&after));
        assert!(
            if is_allowed { outcome.is_ok() } else { matches!(outcome, Err(Error::Forbidden(_))) },
            "{outcome:?}"
        );
        let (stored, expected) =
            (library.search.image(&admin(), id).await.unwrap(), if is_allowed { &after } else { before });
        assert!(stored.meta == expected.meta && stored.tags.iter().eq(&expected.tags));
    });
}
