//! The index over time: under many changes at once, between two steps of a request, and when it is wrong.

use std::sync::Arc;

use picket_api::{auth::Permission, library::Sort};
use picket_base::version::Precondition;
use picket_query::{Query, Tag};

use super::{admin, model, nobody, replica_of, temporary_library};
use crate::{
    Access, Edit, Library, Paging, Selection, TagEdit, db::sql::Sql, model::image::Area,
    search::index::filter::Filter,
};

fn paging(cursor: Option<String>) -> Paging {
    Paging { limit: 2, cursor, from: None }
}

async fn total(library: &Library, search: &str) -> u64 {
    library
        .search
        .list(&admin(), &Query::parse(search).unwrap(), Sort::Newest, paging(None))
        .await
        .unwrap()
        .total
}

#[tokio::test]
async fn a_page_whose_images_have_all_just_gone_still_leads_to_the_next() {
    let (library, _folder) = temporary_library().await;
    model::fill(&library, &model::numbered(3, |number| if number == 0 { "dog" } else { "cat" })).await;
    let chosen = library
        .search
        .page_of_seqs(&admin(), Filter::visible(&admin(), Area::Gallery), Sort::Newest.into(), paging(None))
        .await
        .unwrap();
    library.trash.delete(&admin(), &Selection::Matching(Query::parse("cat").unwrap())).await.unwrap();

    let page = library.search.load_page(&admin(), Area::Gallery, chosen).await.unwrap();
    assert!(page.items.is_empty() && page.next_cursor.is_some());
    let next = library
        .search
        .list(&admin(), &Query::default(), Sort::Newest, paging(page.next_cursor))
        .await
        .unwrap();
    assert_eq!(next.items[0].meta.filename, "0.png");
}

#[tokio::test(flavor = "multi_thread")]
async fn every_acknowledged_edit_shows_on_the_other_replica_while_segments_are_merged() {
    const TAGS: [&str; 4] = ["a", "b", "c", "d"];
    let (one, folder) = temporary_library().await;
    let images = Arc::new(model::numbered(60, |_| "cat"));
    model::fill(&one, images.iter()).await;
    let replicas = Arc::new([replica_of(&one, &folder).await, one]);
    let editors = TAGS.map(|tag| {
        let (replicas, images) = (Arc::clone(&replicas), Arc::clone(&images));
        tokio::spawn(async move {
            let edit = Edit::Tags(TagEdit::adding(Tag::parse_list(tag).unwrap()));
            for (done, image) in images.iter().enumerate() {
                replicas[done % 2]
                    .editor
                    .edit(&admin(), image.meta.id.as_str(), &edit, &Precondition::default(), nobody())
                    .await
                    .unwrap();
                let other = &replicas[1 - done % 2];
                assert_eq!((total(other, tag).await, total(other, "cat").await), (done as u64 + 1, 60));
            }
        })
    });
    for editor in editors {
        editor.await.unwrap();
    }
    let parts = replicas[0].search.index.up_to_date().await.unwrap().parts.len();
    assert!(parts < 40, "240 edits left {parts} segments");
}

#[tokio::test]
async fn an_index_that_is_wrong_shows_no_hidden_image_and_allows_no_change() {
    let (library, _folder) = temporary_library().await;
    model::fill(&library, &model::numbered(1, |_| "cat")).await;
    assert_eq!(total(&library, "cat").await, 1);
    let behind_its_back = Sql::new("UPDATE image_tags SET tag = 'dog'");
    behind_its_back
        .execute(&mut library.maintenance.catalog.db.writer().acquire().await.unwrap())
        .await
        .unwrap();

    let (cat_editor, all) = (Access::new(|_| ["cat"]).unwrap(), Query::default());
    assert_eq!(library.search.list(&cat_editor, &all, Sort::Newest, paging(None)).await.unwrap().items, []);
    assert!(library.trash.delete(&cat_editor, &Selection::Matching(all)).await.unwrap().is_empty());
}

#[tokio::test]
async fn a_database_that_is_put_back_is_read_again() {
    let (library, _folder) = temporary_library().await;
    model::fill(&library, &model::numbered(2, |_| "cat")).await;
    assert_eq!(total(&library, "").await, 2);
    for statement in
        ["DELETE FROM images", "DELETE FROM image_changes", "UPDATE library_revision SET revision = 0"]
    {
        Sql::new(statement)
            .execute(&mut library.maintenance.catalog.db.writer().acquire().await.unwrap())
            .await
            .unwrap();
    }
    assert_eq!(total(&library, "").await, 0);
}

#[tokio::test]
async fn a_search_stops_when_its_caller_has_gone() {
    let (library, _folder) = temporary_library().await;
    model::fill(&library, &model::numbered(2, |_| "cat")).await;
    let filter = Filter::visible(&admin(), Area::Gallery).and(&Query::parse("name:png").unwrap());
    let (job, caller) = library.search.index.prepare(filter.clone(), |found| found.total()).await.unwrap();
    drop(caller);
    assert!(job().unwrap_err().to_string().contains("stopped"));
    let (job, _caller) = library.search.index.prepare(filter, |found| found.total()).await.unwrap();
    assert_eq!(job().unwrap(), 2);
}

#[tokio::test]
async fn changes_that_come_during_a_merge_are_carried_over() {
    let (library, _folder) = temporary_library().await;
    let images = model::numbered(3, |_| "cat");
    model::fill(&library, &images).await;
    let before = library.search.index.up_to_date().await.unwrap();
    let merged =
        before.reread_from(0, &library.maintenance.catalog.db, before.revision.unwrap()).await.unwrap();

    let first = Selection::one(images[0].meta.id.as_str());
    library.trash.delete(&admin(), &first).await.unwrap();
    library.search.index.up_to_date().await.unwrap();
    library.trash.purge(&admin(), &first).await.unwrap();
    let held = library.search.index.up_to_date().await.unwrap();
    let joined = merged.followed_by(&held).unwrap();
    assert_eq!(joined.revision, held.revision);
    assert_eq!(joined.parts.iter().map(|part| part.current.count_ones(..)).sum::<usize>(), 2);
}

#[tokio::test]
async fn a_long_word_is_found_by_all_of_it() {
    let (library, _folder) = temporary_library().await;
    const LONG: &str = "a-holiday-on-the-shores-of-the-baltic-sea";
    model::fill(&library, &model::numbered(2, |number| [LONG, &LONG[..36]][number])).await;
    assert_eq!(total(&library, &format!("text:{}", &LONG[..36])).await, 2);
    assert_eq!(total(&library, &format!("text:{LONG}")).await, 1);
}

#[tokio::test]
async fn an_old_tag_keeps_its_meaning_for_a_caller_who_may_only_delete() {
    let (library, _folder) = temporary_library().await;
    model::fill(&library, &model::numbered(2, |number| ["text:draft", "draft"][number])).await;
    let sweeper = Access::new(|permission| (permission == Permission::Delete).then_some("")).unwrap();
    let search = Selection::Matching(library.search.parse(&sweeper, "text:draft").await.unwrap());
    assert_eq!(library.trash.delete(&sweeper, &search).await.unwrap().len(), 1);
}
