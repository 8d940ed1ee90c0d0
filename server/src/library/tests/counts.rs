//! The counts that are kept ready, and changes too large for one statement.

use picket_api::library::{Sort, TagCount};
use proptest::collection::vec;

use super::{
    admin, check,
    model::{self, Image},
    temporary_library,
};
use crate::{
    error::Error,
    library::{
        Access, Facts, Format, ImageId, Library, Paging, Query, Retagging, Selection, Shape, Tag, sql::BATCH,
    },
};

#[test]
fn kept_counts_match_fresh_ones_after_any_changes() {
    let changes = vec((0..4, model::search(), model::tags(), model::tags()), 1..5);
    check(60, (model::images(), changes), async |library, (images, changes)| {
        model::fill(library, &images).await;
        for (kind, search, add, remove) in changes {
            let chosen = Selection::Matching(Query::parse(&search.text()).unwrap());
            let (add, remove) = (Tag::parse_all(add).unwrap(), Tag::parse_all(remove).unwrap());
            let changed = match kind {
                0 => library.move_to_trash(&admin(), &chosen).await,
                1 => library.restore_many(&admin(), &chosen).await,
                _ => {
                    let retagging = Retagging::of(chosen, add, remove).undoable(true);
                    let (effect, undo_id) = library.retag(&admin(), &retagging, &[]).await.unwrap();
                    if kind == 2 {
                        library.undo_retagging(&admin(), &undo_id.unwrap()).await
                    } else {
                        Ok(effect.ids)
                    }
                }
            };
            changed.unwrap();
        }
        // The same scopes, spelt so that their counts are not the kept ones.
        for (kept, fresh) in [("", "cat|-cat"), ("-private", "-PRIVATE")] {
            assert_eq!(counts_within(library, kept).await, counts_within(library, fresh).await);
        }
    });
}

async fn counts_within(library: &Library, scope: &str) -> (Vec<TagCount>, Vec<u64>) {
    let access = Access::new(|_| [scope]).unwrap();
    let mut totals = Vec::new();
    for search in ["", "cat", "private"] {
        let (query, paging) = (Query::parse(search).unwrap(), Paging { limit: 1, cursor: None });
        totals.push(library.search(&access, &query, Sort::Newest, paging).await.unwrap().total);
    }
    (library.tags(&access, "", None).await.unwrap(), totals)
}

#[test]
fn a_remembered_answer_reaches_no_other_scope_and_outlives_no_change() {
    check(40, (model::images(), model::search()), async |library, (images, search)| {
        model::fill(library, &images).await;
        let query = Query::parse(&search.text()).unwrap();
        let total = async |scope: &str| {
            let (access, paging) = (Access::new(|_| [scope]).unwrap(), Paging { limit: 50, cursor: None });
            let page = library.search(&access, &query, Sort::Newest, paging).await.unwrap();
            assert_eq!(page.total, page.items.len() as u64);
            page.total
        };
        assert_eq!(total("").await, total("cat").await + total("-cat").await);
        library.move_to_trash(&admin(), &Selection::Matching(Query::parse("cat").unwrap())).await.unwrap();
        assert_eq!((total("cat").await, total("").await), (0, total("-cat").await));
    });
}

#[tokio::test]
async fn a_bulk_change_spans_batches_and_a_fault_in_the_last_undoes_them_all() {
    let (library, _folder) = temporary_library().await;
    let numbered = |number: usize| {
        let facts = Facts {
            id: ImageId::random(),
            filename: "a.png".to_owned(),
            shape: Shape { format: Format::Png, width: 1, height: 1, animated: false },
            size_bytes: 1,
            sha256: "0".repeat(64),
            created_at: number as i64,
            deleted_at: None,
        };
        Image { facts, tags: [if number < BATCH { "cat" } else { "dog" }].into() }
    };
    model::fill(&library, &Vec::from_iter((0..=BATCH).map(numbered))).await;

    let all = Selection::Matching(Query::default());
    let edit = Retagging::of(all, Tag::parse_list("new").unwrap(), Tag::parse_list("dog").unwrap());
    let keeper = Access::new(|_| ["cat|dog"]).unwrap();
    assert!(matches!(library.retag(&keeper, &edit, &[]).await, Err(Error::Forbidden(_))));
    assert_eq!(library.tags(&admin(), "new", None).await.unwrap(), []);

    let ids = library.retag(&admin(), &edit, &[]).await.unwrap().0.ids;
    assert_eq!(library.tags(&admin(), "new", None).await.unwrap()[0].count, BATCH as u64 + 1);
    assert_eq!(library.move_to_trash(&admin(), &Selection::Ids(ids)).await.unwrap().len(), BATCH + 1);
    assert_eq!(library.tags(&admin(), "", None).await.unwrap(), []);
}
