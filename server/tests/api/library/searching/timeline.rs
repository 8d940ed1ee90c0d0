//! Paging through the timeline by month.

use picket_api::library::ImagePage;
use serde_json::json;

use crate::library::{calls::start, pictures};

fn names(page: &ImagePage) -> String {
    page.items.iter().map(|image| image.filename.as_str()).collect()
}

#[tokio::test]
async fn a_page_begins_at_any_month_and_leads_both_ways() {
    let (server, owner) = start().await;
    let dates = ["2019-06-30T23:59:59", "2019-07-01T00:00:00", "2019-07-31T23:59:59", "2019-08-01T00:00:00"];
    for (name, date) in ["a", "b", "c", "d"].into_iter().zip(dates) {
        owner.upload_with(name, &pictures::named(name), &[("takenAt", date)]).await.expect(201);
    }
    let hidden = owner.add("e", "private").await;
    let visitor = server.visitor();
    for (sort, month, expected, offset, before, after) in [
        ("taken", "2019-07", "cb", 1, "d", "a"),
        ("taken-oldest", "2019-07", "bc", 1, "a", "d"),
        ("taken", "2020-01", "dc", 0, "", "ba"),
        ("taken", "1999-12", "", 4, "ba", ""),
    ] {
        let page_of = async |place| {
            visitor.list(&[("sort", sort), ("limit", "2"), place]).await.parsed::<ImagePage>(200)
        };
        let page = page_of(("from", month)).await;
        assert_eq!((names(&page).as_str(), page.offset, page.total), (expected, Some(offset), 4));
        for (cursor, expected) in [(page.previous_cursor, before), (page.next_cursor, after)] {
            let Some(cursor) = cursor else {
                assert_eq!(expected, "");
                continue;
            };
            let query = [("sort", sort), ("limit", "2"), ("cursor", &cursor)];
            assert_eq!(names(&visitor.list(&query).await.parsed(200)), expected, "{sort} {month}");
        }
    }
    visitor.list(&[("from", &hidden.id)]).await.refused(404, "not_found");
    assert!(
        visitor.list(&[("from", "2019-07")]).await.refused(422, "invalid_request").contains("sort by taken")
    );
    for from in ["2019-13", "2019-07-04", "-"] {
        assert!(
            visitor
                .list(&[("from", from), ("sort", "taken")])
                .await
                .refused(422, "invalid_request")
                .contains("2019-07")
        );
    }
}

#[tokio::test]
async fn a_selection_can_leave_some_of_a_search_out() {
    let (server, owner) = start().await;
    let spared = owner.add("a", "cat, spared").await;
    owner.add("b", "cat, old").await;
    let rest = json!({"q": "cat", "except": [spared.id]});
    let tags = owner.bulk("tags/list", rest.clone()).await.ok();
    assert_eq!(tags["items"], json!([{"name": "cat", "count": 1}, {"name": "old", "count": 1}]));
    assert_eq!(server.guest(&owner.share(json!({"selection": rest})).await).find("").await, ["b"]);
    owner.try_to_share(json!({"selection": rest, "live": true})).await.refused(422, "invalid_request");
    owner
        .bulk("delete", json!({"ids": [spared.id], "except": [spared.id]}))
        .await
        .refused(422, "invalid_request");
    owner.bulk("delete", json!({"q": "", "except": ["mistyped"]})).await.refused(404, "not_found");
    assert_eq!(owner.bulk("delete", rest).await.ok()["count"], 1);
    assert_eq!(owner.find("").await, ["a"]);
}
