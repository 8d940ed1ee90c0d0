//! What a share link's guest can and cannot see.

use picket_api::library::Image;
use serde_json::json;

use super::token_of;
use crate::{
    library::{
        calls::{start, unzip, url},
        pictures::{self, PLACE},
    },
    support::{API_TOKEN, Client, PASSWORD, Setup},
};

async fn add_photo(owner: &Client) -> Image {
    let photo = pictures::jpeg(&pictures::quarters(2000, 100), |jpeg| {
        jpeg.add_exif_metadata(&pictures::exif(1)).unwrap()
    });
    owner.upload("grandmother.jpg", &photo, "birthday").await.parsed(201)
}

#[tokio::test]
async fn a_guest_gets_the_pictures_and_a_zip_but_no_tag_name_place_or_original() {
    let (server, owner) = start().await;
    let (photo, other) = (add_photo(&owner).await, owner.add("other", "").await);
    let share = owner.share(json!({"selection": {"q": "birthday"}})).await;
    let guest = server.guest(&share);
    let reply = guest.list(&[]).await;
    assert!(
        ["birthday", "owner", &photo.sha256].iter().all(|word| !reply.text().contains(word)),
        "{}",
        reply.text()
    );
    let shown = guest.page().await.items.remove(0);
    assert!(shown.permissions.is_empty() && shown.file_url.starts_with(&format!("/s/{}/", token_of(&share))));
    let file = server.visitor().bytes(&shown.file_url).await;
    assert!(!pictures::contains(&file, PLACE) && pictures::shown(&file).width() == 2000);
    for zip in [guest.archive("q", "").await, guest.get("/api/v1/images/archive?q=").await] {
        assert_eq!(unzip(&zip.expect(200).body), [("grandmother.jpg".into(), file.clone())]);
    }
    guest.archive("ids", &other.id).await.refused(404, "not_found");
    guest.get(&url(&other, "/thumbnail")).await.refused(404, "not_found");
    guest.get(&url(&photo, "/original")).await.refused(403, "forbidden");
    assert_eq!(guest.tag_counts("").await, [""; 0]);
    for search in
        ["birthday", "-wedding", "b*", "text:birth", "by:owner", "is:untagged", "type:jpeg|birthday"]
    {
        guest.list(&[("q", search)]).await.refused(403, "forbidden");
    }
    guest.list(&[("tags", "birthday")]).await.refused(403, "forbidden");
    assert_eq!(guest.find("name:grand type:jpeg").await, ["grandmother.jpg"]);
}

#[tokio::test]
async fn with_downloads_off_there_is_no_file_name_and_nothing_above_1600_pixels() {
    let (server, owner) = start().await;
    let photo = add_photo(&owner).await;
    let guest = server.guest(&owner.share(json!({"allowDownload": false})).await);
    assert!(!guest.list(&[]).await.text().contains("grandmother"));
    let largest = server.visitor().get(&guest.page().await.items[0].file_url).await;
    assert_eq!(pictures::shown(&largest.expect(200).body).width(), 1600);
    assert!(!format!("{:?}", largest.headers).contains("grandmother"));
    for path in [
        &url(&photo, "/file"),
        "/api/v1/images/archive?q=",
        "/api/v1/images?sort=name",
        "/api/v1/images?q=name:g",
    ] {
        guest.get(path).await.refused(403, "forbidden");
    }
}

#[tokio::test]
#[cfg_attr(feature = "quick-tests", ignore = "needs the app")]
async fn chat_apps_get_a_preview_and_the_token_reaches_no_log_metric_or_referer() {
    let setup = Setup::owner().env("PUBLIC_URL", "https://pics.test/pics").env("METRICS_TOKEN", API_TOKEN);
    let server = setup.env("LOG_LEVEL", "debug").start().await;
    let owner = server.owner().await;
    add_photo(&owner).await;
    let share = owner.share(json!({"title": "Tom & \"Jerry\" <b>"})).await;
    let (guest, token) = (server.guest(&share), token_of(&share));
    assert_eq!(share.url, format!("https://pics.test/pics/s/{token}"));
    assert!(guest.page().await.items[0].thumbnail_url.starts_with(&format!("/pics/s/{token}/api/v1/")));

    let page = server.visitor().get(&format!("/pics/s/{token}")).await;
    for part in [
        r#"property="og:title" content="Tom &amp; &quot;Jerry&quot; &lt;b&gt;""#,
        &format!(r#"property="og:image" content="{}/preview.jpg""#, share.url),
        &format!(r#"<base href="/pics/s/{token}/""#),
    ] {
        assert!(page.text().contains(part), "{}", page.text());
    }
    let preview = guest.get("/preview.jpg").await;
    assert!(preview.body.starts_with(b"\xFF\xD8") && pictures::shown(&preview.body).width() == 800);
    for reply in [page, preview, guest.list(&[]).await, guest.get("/api/v1/trash").await] {
        assert!(
            reply.header("referrer-policy") == "no-referrer"
                && reply.header("x-robots-tag").contains("noindex")
        );
    }
    for mistyped in
        [format!("/S/{token}"), format!("//s/{token}/"), format!("/s/{token}."), format!("/s{token}")]
    {
        assert!(!server.visitor().get(&mistyped).await.text().contains("og:title"));
    }
    let metrics = server.bearer(API_TOKEN).get("/metrics").await.text();
    assert!(metrics.contains("/s/-/preview.jpg") && server.log().contains("/s/-/preview.jpg"));
    assert!(!metrics.contains(token) && !server.log().contains(token));
}

#[tokio::test]
async fn in_every_mode_a_link_opens_and_another_credential_neither_widens_it_nor_is_disturbed() {
    for mode in ["owner", "token", "basic", "access-key", "accounts", "disabled"] {
        let setup = Setup::owner()
            .env("AUTH_MODE", mode)
            .env("PUBLIC_READ", false)
            .env("API_BEARER_TOKEN", API_TOKEN);
        let server = match mode {
            "basic" => setup.env("BASIC_AUTH_TOKEN", PASSWORD).start().await,
            "access-key" => setup.env("BOOTSTRAP_PASSWORD", PASSWORD).start().await,
            _ => setup.start().await,
        };
        let maker = match mode {
            "owner" => server.owner().await,
            "token" => server.bearer(API_TOKEN),
            "basic" => server.visitor().with_basic("", PASSWORD),
            "access-key" => server.login("", PASSWORD).await,
            "accounts" => server.first_admin().await,
            _ => server.visitor(),
        };
        let (shown, hidden) = (maker.add("shown", "").await, maker.add("hidden", "").await);
        let share = maker.share(json!({"selection": {"ids": [shown.id]}})).await;
        let under_the_link = |client: &Client| client.at(&share.url);
        for guest in [&server.visitor(), &maker, &server.bearer("not.a.token")].map(under_the_link) {
            assert_eq!(guest.get("").await.expect(200).header("set-cookie"), "", "{mode}");
            assert_eq!(guest.find("").await, ["shown"], "{mode}");
            guest.get(&url(&hidden, "/file")).await.expect(404);
            guest.delete_image(&shown).await.expect(403);
            guest.post("/api/v1/auth/logout", json!({})).await.expect(403);
        }
        assert_eq!(maker.find("").await, ["hidden", "shown"], "{mode}");
    }
}
