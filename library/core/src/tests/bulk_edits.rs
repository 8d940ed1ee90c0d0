//! What a change to many images' tags says it will do, and the way back, against the naive model.

use picket_base::version::Precondition;
use picket_query::{Query, Tag};
use proptest::{collection::vec, sample::select};

use super::{
    admin, check,
    model::{self, Image, TAGS},
    nobody, roles_with, starting_with, temporary_library,
};
use crate::{
    Access, BulkEdit, Error, ImageMeta, Library, Selection, all_images, audiences::Delta, db::sql::BATCH,
};

#[test]
fn a_preview_counts_what_each_scope_gains_and_loses() {
    let draw = (model::images(), model::search(), model::tags(), model::tags(), vec(model::search(), 1..4));
    check(150, draw, async |[library, _], (images, chosen, add, remove, scopes)| {
        model::fill(library, &images).await;
        let selection = Selection::Matching(Query::parse(&chosen.text()).unwrap());
        let bulk =
            BulkEdit::of_tags(selection, Tag::parse_all(&add).unwrap(), Tag::parse_all(&remove).unwrap());
        let roles = roles_with(scopes.iter().map(|scope| scope.text()));

        let mut expected = vec![Delta::default(); scopes.len()];
        for before in images.iter().filter(|image| image.meta.deleted_at.is_none() && chosen.matches(image)) {
            let after = Image { tags: &(&before.tags - &remove) | &add, ..before.clone() };
            for (scope, shift) in scopes.iter().zip(&mut expected) {
                let holders = [None, before.meta.uploader.as_ref()];
                let any_has = |one, not| {
                    holders.iter().any(|me| scope.matches_for(*me, one) && !scope.matches_for(*me, not))
                };
                shift.gained += u64::from(any_has(&after, before));
                shift.lost += u64::from(any_has(before, &after));
            }
        }
        let previewed = library.editor.preview(&admin(), &bulk, &roles).await.unwrap();
        let (done, _) = library.editor.edit_many(&admin(), &bulk, async { Ok(roles) }).await.unwrap();
        for effect in [previewed, done] {
            let mut shifts = vec![Delta::default(); scopes.len()];
            for role in effect.shifts.roles {
                shifts[role.name.unwrap().parse::<usize>().unwrap()] = role.shift;
            }
            assert_eq!(shifts, expected);
        }
    });
}

#[test]
fn undoing_gives_every_image_its_tags_back_in_the_trash_too() {
    let draw = (model::images(), select(&TAGS[..]), select(&TAGS[..]), model::tags(), model::tags());
    check(80, draw, async |[library, _], (images, from, to, add, remove)| {
        model::fill(library, &images).await;
        let before = records(library).await;
        let everything = Selection::Matching(Query::default());
        for bulk in [
            BulkEdit::of_tags(everything, Tag::parse_all(add).unwrap(), Tag::parse_all(remove).unwrap()),
            BulkEdit::rename(Tag::parse(from).unwrap(), Tag::parse(to).unwrap()),
        ] {
            // A rename is refused where no image has the tag.
            if let Ok((_, undo)) = library.editor.edit_many(&admin(), &bulk.undoable(true), nobody()).await {
                let (id, seen) = (undo.unwrap().id, Precondition::default());
                library.editor.undo(&admin(), &id, &seen, nobody()).await.unwrap();
                assert!(library.editor.undo(&admin(), &id, &seen, nobody()).await.is_err());
            }
            assert_eq!(records(library).await, before);
        }
    });
}

async fn records(library: &Library) -> Vec<(ImageMeta, Vec<String>)> {
    let images = all_images(&mut library.maintenance.catalog.reader().await.unwrap()).await.unwrap();
    images.into_iter().map(|image| (image.meta, image.tags)).collect()
}

#[tokio::test]
async fn a_bulk_change_spans_batches_and_a_fault_in_the_last_undoes_them_all() {
    let (library, _folder) = temporary_library().await;
    model::fill(&library, &model::numbered(BATCH + 1, |number| if number < BATCH { "cat" } else { "dog" }))
        .await;

    let all = Selection::Matching(Query::default());
    let edit = BulkEdit::of_tags(all, Tag::parse_list("new").unwrap(), Tag::parse_list("dog").unwrap());
    let cat_editor = Access::new(|_| ["cat|dog"]).unwrap();
    assert!(matches!(library.editor.edit_many(&cat_editor, &edit, nobody()).await, Err(Error::Forbidden(_))));
    assert_eq!(library.search.tags(&admin(), starting_with("new")).await.unwrap(), []);

    let ids = library.editor.edit_many(&admin(), &edit, nobody()).await.unwrap().0.ids;
    assert_eq!(library.search.tags(&admin(), starting_with("new")).await.unwrap()[0].count, BATCH as u64 + 1);
    assert_eq!(library.trash.delete(&admin(), &Selection::Ids(ids)).await.unwrap().len(), BATCH + 1);
    assert_eq!(library.search.tags(&admin(), Default::default()).await.unwrap(), []);
}
