//! What a change to many images' tags says it will do, and the way back, against the naive model.

use proptest::{collection::vec, sample::select};

use super::{
    admin, check,
    model::{self, Image, TAGS},
};
use crate::library::{Library, Query, Record, Retagging, Selection, Tag, all_images, retagging::Shift};

#[test]
fn a_preview_counts_what_each_scope_gains_and_loses() {
    let draw = (model::images(), model::search(), model::tags(), model::tags(), vec(model::search(), 1..4));
    check(150, draw, async |library, (images, chosen, add, remove, scopes)| {
        model::fill(library, &images).await;
        let selection = Selection::Matching(Query::parse(&chosen.text()).unwrap());
        let retagging =
            Retagging::of(selection, Tag::parse_all(&add).unwrap(), Tag::parse_all(&remove).unwrap());
        let queries = Vec::from_iter(scopes.iter().map(|scope| Query::parse(&scope.text()).unwrap()));

        let mut expected = vec![Shift::default(); scopes.len()];
        for before in images.iter().filter(|image| image.facts.deleted_at.is_none() && chosen.matches(image))
        {
            let after = Image { tags: &(&before.tags - &remove) | &add, ..before.clone() };
            for (scope, shift) in scopes.iter().zip(&mut expected) {
                shift.gained += u64::from(scope.matches(&after) && !scope.matches(before));
                shift.lost += u64::from(scope.matches(before) && !scope.matches(&after));
            }
        }
        assert_eq!(library.preview(&admin(), &retagging, &queries).await.unwrap().shifts, expected);
        assert_eq!(library.retag(&admin(), &retagging, &queries).await.unwrap().0.shifts, expected);
    });
}

#[test]
fn undoing_gives_every_image_its_tags_back_in_the_trash_too() {
    let draw = (model::images(), select(&TAGS[..]), select(&TAGS[..]), model::tags(), model::tags());
    check(80, draw, async |library, (images, from, to, add, remove)| {
        model::fill(library, &images).await;
        let before = records(library).await;
        let everything = Selection::Matching(Query::default());
        for retagging in [
            Retagging::of(everything, Tag::parse_all(add).unwrap(), Tag::parse_all(remove).unwrap()),
            Retagging::rename(Tag::parse(from).unwrap(), Tag::parse(to).unwrap()).unwrap(),
        ] {
            // A rename is refused where no image has the tag.
            if let Ok((_, undo_id)) = library.retag(&admin(), &retagging.undoable(true), &[]).await {
                let undo_id = undo_id.unwrap();
                library.undo_retagging(&admin(), &undo_id).await.unwrap();
                assert!(library.undo_retagging(&admin(), &undo_id).await.is_err());
            }
            assert_eq!(records(library).await, before);
        }
    });
}

async fn records(library: &Library) -> Vec<Record> {
    all_images(&mut library.reader().await.unwrap()).await.unwrap()
}
