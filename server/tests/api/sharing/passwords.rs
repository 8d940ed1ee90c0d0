//! Share links that have a password.

use serde_json::json;

use crate::{
    library::calls::{start, url},
    support::{Client, Reply, Setup},
};

const WORD: &str = "at the lake house";

async fn unlock(guest: &Client, password: &str) -> Reply {
    guest.post("/api/v1/auth/login", json!({"password": password})).await
}

#[tokio::test]
async fn it_guards_every_route_and_a_new_one_shuts_out_those_who_had_the_old() {
    let (server, owner) = start().await;
    let cat = owner.add("cat", "").await;
    let settings = json!({"password": WORD, "title": "Our wedding", "uploadTags": ["guests"]});
    let (share, other) = (owner.share(settings.clone()).await, owner.share(settings).await);
    let guest = server.guest(&share);
    let of_cat = ["", "/thumbnail", "/file", "/neighbours"].map(|rest| url(&cat, rest));
    let others = ["images", "tags", "timeline", "limits", "link", "images/archive?q="]
        .map(|path| format!("/api/v1/{path}"));
    let all_give = async |guest: &Client, status| {
        for path in of_cat.iter().chain(&others).map(String::as_str).chain(["/preview.jpg"]) {
            guest.get(path).await.expect(status);
        }
    };
    all_give(&guest, 401).await;
    all_give(&owner.at(&share.url), 401).await;
    guest.upload("a", b"", "").await.expect(401);
    let page = guest.get("").await.expect(200).text();
    assert!(!page.contains("og:") && !page.contains("wedding"), "{page}");

    unlock(&guest, "a wrong guess").await.refused(401, "invalid_credentials");
    let cookie = unlock(&guest, WORD).await.expect(200).header("set-cookie").to_owned();
    assert!(
        cookie.contains("HttpOnly") && cookie.contains(&format!("Path=/s/{}", super::token_of(&share))),
        "{cookie}"
    );
    assert!(cookie.contains(&format!("Max-Age={}", 30 * 86_400)), "{cookie}");
    all_give(&guest, 200).await;
    let moved = cookie.replace(&share.id, &other.id);
    all_give(&server.guest(&other).with_header("cookie", &moved), 401).await;
    guest.at(&server.url).get("/api/v1/auth/whoami").await.expect(401);
    assert!(!server.setup.database_text().contains(WORD));

    owner.change_share(&share, json!({"title": "Ours"})).await.ok();
    all_give(&guest, 200).await;
    owner.change_share(&share, json!({"password": WORD})).await.ok();
    all_give(&guest, 401).await;
    owner.change_share(&share, json!({"password": null})).await.ok();
    all_give(&server.guest(&share), 200).await;
}

#[tokio::test]
async fn guesses_are_limited_and_no_other_site_can_make_them() {
    let server = Setup::owner().env("LOGIN_ATTEMPTS_PER_MINUTE", 2).start().await;
    let owner = server.owner().await;
    owner.add("cat", "").await;
    let guest = server.guest(&owner.share(json!({"password": WORD})).await);
    unlock(&guest.with_header("sec-fetch-site", "cross-site"), WORD).await.refused(403, "cross_origin");
    for _ in 0..2 {
        unlock(&guest, "a wrong guess").await.expect(401);
    }
    unlock(&guest, WORD).await.refused(429, "rate_limited");
    assert!(server.log().contains(r#"mode="guest" outcome="invalid_credentials""#));
}
