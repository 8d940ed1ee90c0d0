//! A server in each sign-in mode, with every kind of caller, for showing that none of their reads needs a write.
//! Someone from an OIDC provider has a session like any other, and is not here.

use picket_api::library::Image;
use serde_json::json;

use crate::{
    auth::{LOGIN, TOKEN, WHOAMI},
    library::calls::url,
    support::{API_TOKEN, Client, PASSWORD, Server, Setup},
};

pub const MODES: [&str; 6] = ["owner", "accounts", "access-key", "basic", "token", "proxy"];

pub struct Callers {
    pub server: Server,
    signed_in: Vec<(&'static str, Client)>,
    guest: Client,
    /// The owner's, in that mode.
    device: Option<Client>,
    image: Image,
}

/// With these lifetimes, a session's use is noted again after two seconds.
pub fn setup_in(mode: &str) -> Setup {
    let setup = match mode {
        "owner" => Setup::owner(),
        "access-key" => Setup::bare().env("BOOTSTRAP_PASSWORD", PASSWORD).env("SESSION_SECONDS", 200),
        "basic" => Setup::bare().env("BASIC_AUTH_TOKEN", PASSWORD),
        "accounts" => Setup::bare().env("SESSION_SECONDS", 200),
        "proxy" => Setup::bare().env("TRUSTED_PROXIES", "127.0.0.1").env("PROXY_GROUP_ROLES", "staff=admin"),
        _ => Setup::bare(),
    };
    setup.env("AUTH_MODE", mode).env("API_BEARER_TOKEN", API_TOKEN)
}

impl Callers {
    pub async fn sign_in(mode: &str, server: Server) -> Self {
        let (browser, mut device) = (server.visitor(), None);
        let remember = |username| json!({"username": username, "password": PASSWORD, "remember": true});
        let mut signed_in = match mode {
            "owner" => {
                browser.post(TOKEN, remember("owner")).await.ok();
                device = Some(browser);
                vec![("the owner's JWT", server.owner().await)]
            }
            "accounts" => {
                let admin = server.first_admin().await;
                browser.post(LOGIN, remember("admin")).await.ok();
                let script = admin.script(&server, &["read"]).await;
                vec![("a session", admin), ("a remembered session", browser), ("a personal token", script)]
            }
            "access-key" => vec![("the access key", server.login("", PASSWORD).await)],
            "basic" => vec![("HTTP Basic", browser.with_basic("anyone", PASSWORD))],
            "proxy" => {
                let member =
                    browser.with_header("remote-user", "member").with_header("remote-groups", "staff");
                let with_new_group = member.with_header("remote-groups", "staff,new");
                vec![("the proxy's user", member), ("the proxy's user in a new group", with_new_group)]
            }
            _ => Vec::new(),
        };
        signed_in.push(("the API token", server.bearer(API_TOKEN)));
        let image = server.bearer(API_TOKEN).add("first", "private").await;
        let link =
            signed_in[0].1.share(json!({"selection": {"ids": [image.id]}, "password": PASSWORD})).await;
        let guest = server.guest(&link);
        guest.post(LOGIN, json!({"password": PASSWORD})).await.ok();
        Self { server, signed_in, guest, device, image }
    }

    pub async fn expect_reads_to_work(&self) {
        let mut callers = self.signed_in.clone();
        callers.push(("a guest", self.guest.clone()));
        self.guest.get("/api/v1/link").await.ok();
        if let Some(device) = &self.device {
            let token = device.post("/api/v1/auth/refresh", json!({})).await.ok();
            callers.push(("a renewed JWT", device.with_bearer(token["access_token"].as_str().unwrap())));
            device.get(&self.image.thumbnail_url).await.expect(200);
            assert!(self.server.visitor().find("").await.is_empty());
        }
        for (kind, caller) in callers {
            for path in [WHOAMI, "/api/v1/tags", &url(&self.image, "/thumbnail"), &url(&self.image, "/file")]
            {
                let reply = caller.get(path).await;
                assert_eq!(reply.status, 200, "{kind}, {path}: {}", reply.text());
            }
            assert_eq!(caller.find("").await, ["first"], "{kind}");
        }
    }
}
