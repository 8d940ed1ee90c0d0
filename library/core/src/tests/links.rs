//! A guest gets what their link shows and learns nothing else; nor does anyone learn of an uploader unasked.

use std::{cell::Cell, collections::BTreeSet, fmt::Debug};

use picket_api::{
    auth::Permission,
    library::{Selection as Chosen, Sort},
    sharing::ShareSettings,
};
use picket_base::version::Precondition;
use picket_media::ThumbnailSize;
use picket_query::{Query, Tag};
use proptest::{prelude::*, sample::select};

use super::{
    admin, check,
    hidden::ids_of,
    model::{self, Image},
    nobody,
    properties::{SORTS, pages},
    temporary_library,
};
use crate::{Access, Audiences, BulkEdit, Library, Link, LinkAudience, LinkManager, Paging, Selection};

async fn make(library: &Library, maker: &Access, selection: Chosen, settings: ShareSettings) -> Option<Link> {
    let settings = ShareSettings { selection: Some(selection), ..settings };
    library
        .links
        .create(
            maker,
            Link::new(model::caller(), String::new()),
            &settings,
            &Precondition::default(),
            nobody(),
        )
        .await
        .ok()
}

fn manager() -> LinkManager<'static> {
    LinkManager {
        access: admin(),
        is_admin: true,
        is_barred_from_uploading: false,
        is_maker: Box::new(|_| false),
    }
}

async fn seen(library: &Library, access: &Access) -> Vec<String> {
    let pages = pages(library, access, &Query::default(), Sort::Newest).await;
    let mut ids =
        Vec::from_iter(pages.iter().flat_map(|(items, ..)| items).map(|item| item.meta.id.to_string()));
    assert_eq!(pages[0].1, ids.len() as u64);
    ids.sort();
    ids
}

#[test]
fn a_link_shows_what_its_search_found_and_its_maker_may_still_share() {
    let draw = (model::images(), model::search_for_anyone(), model::roles(), model::roles(), any::<bool>());
    check(120, draw, async |[one, other], (images, search, then, now, is_live)| {
        model::fill(one, &images).await;
        let selection = Chosen::of_search(search.text());
        let settings = ShareSettings { live: Some(is_live), ..Default::default() };
        let link = make(one, &then.access(), selection, settings).await;

        let is_shown = |image: &&Image| {
            search.matches(image)
                && image.meta.deleted_at.is_none()
                && (search.names_private() || !image.tags.contains("private"))
                && (is_live || then.may(Permission::Edit, image))
                && now.may(Permission::Edit, image)
        };
        let mut expected = ids_of(&Vec::from_iter(images.iter().filter(is_shown).cloned()));
        expected.sort();
        match link {
            Some(link) => {
                assert_eq!(seen(other, &Access::of_guest(&link, &now.access()).unwrap()).await, expected)
            }
            None => assert!(!is_live && expected.is_empty()),
        }
    });
}

#[test]
fn a_rename_does_to_a_link_what_its_preview_said_and_following_shows_nothing_new() {
    let tag = || select(&model::TAGS[..]).prop_map(|tag| Tag::parse(tag).unwrap());
    let draw = (model::images(), model::search_for_anyone(), tag(), tag(), select(&["", "-", "dog|"][..]));
    let followed = Cell::new(0);
    check(200, draw, async |[library, _], (images, search, from, to, sign)| {
        model::fill(library, &images).await;
        let search = format!("{sign}\"{}\" {}", from.as_str(), search.text());
        let live = ShareSettings { live: Some(true), ..Default::default() };
        let id = make(library, &admin(), Chosen::of_search(search.clone()), live).await.unwrap().id;
        let audiences = async || {
            let links =
                vec![LinkAudience { link: library.links.get(&manager(), &id).await?, maker: Some(admin()) }];
            Ok(Audiences { roles: Vec::new(), links })
        };
        let shown = async || {
            let guest =
                Access::of_guest(&library.links.get(&manager(), &id).await.unwrap(), &admin()).unwrap();
            BTreeSet::from_iter(seen(library, &guest).await)
        };
        let (before, rename) = (shown().await, BulkEdit::rename(from, to).undoable(true));
        // A rename is refused where no image has the tag.
        let Ok(preview) = library.editor.preview(&admin(), &rename, &audiences().await.unwrap()).await else {
            return;
        };
        let rename = rename.only_if(Precondition::new(&preview.shifts.version));
        let undo = library.editor.edit_many(&admin(), &rename, audiences()).await.unwrap().1.unwrap();

        let after = shown().await;
        let has_followed =
            library.links.get(&manager(), &id).await.unwrap().settings.search != Some(search.clone());
        let (gained, lost) = ((&after - &before).len() as u64, (&before - &after).len() as u64);
        let told =
            preview.shifts.links.first().map(|link| (link.shift.gained, link.shift.lost, link.follows));
        assert_eq!(told.unwrap_or_default(), (gained, lost, has_followed));
        assert!(!has_followed || gained == 0);
        followed.set(followed.get() + u32::from(has_followed));

        library
            .editor
            .undo(&admin(), &undo.id, &Precondition::new(&undo.version), audiences())
            .await
            .unwrap();
        assert_eq!(
            (library.links.get(&manager(), &id).await.unwrap().settings.search, shown().await),
            (Some(search), before)
        );
    });
    assert!(followed.get() > 20, "only {} links followed", followed.get());
}

#[test]
fn no_reply_to_a_guest_differs_without_the_other_images_or_any_tag_or_uploader() {
    let draw = (model::images(), model::search_for_anyone(), select(&SORTS[..]), any::<bool>());
    check(80, draw, async |[one, other], (mut images, search, sort, allows_download)| {
        images[..3].iter_mut().for_each(|image| image.meta.deleted_at = None);
        let (ids, mut replies) = (ids_of(&images), Vec::new());
        let mut bare = images[..3].to_vec();
        for image in &mut bare {
            (image.tags, image.meta.uploader, image.meta.sha256) = Default::default();
            if !allows_download {
                image.meta.filename = "other".into();
            }
        }
        for held in [images, bare] {
            model::fill(one, &held).await;
            let selection = Chosen::of_ids(ids[..3].to_vec());
            let settings = ShareSettings { allow_download: Some(allows_download), ..Default::default() };
            let guest =
                Access::of_guest(&make(one, &admin(), selection, settings).await.unwrap(), &admin()).unwrap();
            replies.push(ask_everything(other, &guest, &ids, &search.text(), sort).await);
        }
        assert_eq!(replies[0], replies[1]);
    });
}

#[test]
fn no_reply_differs_without_the_uploaders_of_what_the_caller_may_not_edit() {
    let draw = (model::images(), model::search(), model::search_for_anyone(), select(&SORTS[..]));
    check(80, draw, async |[one, other], (mut images, editable, search, sort)| {
        let scope = editable.text();
        let access =
            Access::new(|permission| [if permission == Permission::Edit { scope.as_str() } else { "" }]);
        let (access, ids) = (access.unwrap().for_user(model::caller()), ids_of(&images));
        model::fill(one, &images).await;
        let with_uploaders = ask_everything(other, &access, &ids, &search.text(), sort).await;
        for image in images.iter_mut().filter(|image| !editable.matches(image)) {
            image.meta.uploader.take_if(|uploader| *uploader != model::caller());
        }
        model::fill(one, &images).await;
        assert_eq!(ask_everything(other, &access, &ids, &search.text(), sort).await, with_uploaders);
    });
}

async fn ask_everything(
    library: &Library,
    access: &Access,
    ids: &[String],
    search: &str,
    sort: Sort,
) -> Vec<String> {
    let mut replies = Vec::new();
    let mut note = |reply: &dyn Debug| replies.push(format!("{reply:?}"));
    note(&library.search.tags(access, Default::default()).await);
    note(&library.search.parse(access, "text:x").await);
    let typed = library.search.parse(access, search).await.unwrap();
    for query in [Query::default(), Query::tagged(Tag::private()), typed] {
        let page = library.search.list(access, &query, sort, Paging { limit: 2, ..Paging::default() }).await;
        note(&page.map(|page| (page.items, page.total, page.next_cursor)));
        note(&library.search.timeline(access, &query).await);
        note(&library.search.neighbours(access, &ids[0], &query, sort).await);
        note(
            &library
                .editor
                .preview(
                    access,
                    &BulkEdit::of_tags(Selection::Matching(query), [].into(), [].into()),
                    &Audiences::default(),
                )
                .await,
        );
    }
    for id in ids {
        note(&library.search.image(access, id).await);
        note(&library.downloads.thumbnail(access, id, ThumbnailSize::Small).await.err());
        note(&library.downloads.file(access, id).await.err());
        note(&library.downloads.original(access, id).await.err());
    }
    replies
}

#[tokio::test]
async fn a_maker_has_at_most_a_thousand_links() {
    let ((library, _folder), maker) = (temporary_library().await, admin());
    let live = || ShareSettings { live: Some(true), ..Default::default() };
    let another = || make(&library, &maker, Chosen::of_search(String::new()), live());
    let first = another().await.unwrap();
    for _ in 1..1000 {
        another().await.unwrap();
    }
    assert!(another().await.is_none());
    library.links.revoke(&manager(), &first.id).await.unwrap();
    assert!(another().await.is_some());
}
