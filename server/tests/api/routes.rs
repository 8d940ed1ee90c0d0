//! Every route in the OpenAPI document, as every kind of caller, in every mode.
//! A route that is missing from `NEEDS` fails, so none can be added without saying who may call it.

use std::collections::BTreeSet;

use reqwest::Method;
use serde_json::json;

use self::Need::*;
use crate::support::{API_TOKEN, Client, PASSWORD, Server, Setup};

#[derive(Clone, Copy, PartialEq)]
enum Need {
    /// Open to anyone, even with an invalid credential.
    Nothing,
    Credential,
    /// Needs a credential that no caller in this test has.
    DeviceCookie,
    /// Needs a signed-in user. A script's token is not enough.
    Person,
    Permission(&'static str),
    /// The same, and the media cookie is enough.
    Bytes(&'static str),
    EditOrAdmin,
}

/// Paths are under `/api/v1`, but for the first two.
#[rustfmt::skip]
const NEEDS: &[(Need, &[&str])] = &[
    (Nothing, &[
        "GET /health", "GET /ready", "GET /openapi.json", "GET /auth/config", "GET /auth/status",
        "POST /auth/token", "POST /auth/login", "GET /auth/login", "GET /auth/callback", "POST /auth/logout",
        "POST /auth/invitation/inspect", "POST /auth/invitation/accept",
        "POST /auth/passkey/challenge", "POST /auth/passkey", "POST /auth/backchannel-logout",
    ]),
    (DeviceCookie, &["POST /auth/refresh"]),
    (Credential, &["GET /auth/whoami"]),
    (Person, &[
        "POST /auth/change-password", "GET /account/audit",
        "GET /account/sessions", "DELETE /account/sessions/{id}",
        "GET /account/tokens", "POST /account/tokens", "DELETE /account/tokens/{id}",
        "GET /account/totp", "POST /account/totp", "DELETE /account/totp",
        "POST /account/totp/confirm", "POST /account/totp/recovery-codes",
        "GET /account/passkeys", "POST /account/passkeys", "POST /account/passkeys/challenge",
        "PATCH /account/passkeys/{id}", "DELETE /account/passkeys/{id}",
    ]),
    (Permission("read"), &["GET /images", "GET /images/{id}", "GET /images/{id}/neighbours", "GET /tags", "GET /timeline"]),
    (Permission("read"), &["GET /suggestions", "GET /suggestions/nearest"]),
    (Bytes("read"), &["GET /images/{id}/thumbnail", "GET /images/{id}/file", "POST /images/archive"]),
    (Permission("upload"), &["POST /images", "GET /limits"]),
    (Permission("edit"), &[
        "PATCH /images/{id}/tags", "POST /images/bulk/tags", "POST /tags/rename",
        "POST /images/bulk/tags/preview", "POST /tags/rename/preview", "POST /tags/undo", "POST /undo",
        "PATCH /images/{id}", "POST /images/bulk/details", "POST /images/bulk/details/preview",
        "POST /images/bulk/tags/list", "POST /shares", "POST /shares/preview", "GET /images/{id}/viewers",
    ]),
    (EditOrAdmin, &["GET /shares", "GET /shares/{id}", "PATCH /shares/{id}", "DELETE /shares/{id}"]),
    (EditOrAdmin, &["POST /shares/{id}/preview"]),
    (Bytes("edit"), &["GET /images/{id}/original"]),
    (Permission("delete"), &[
        "DELETE /images/{id}", "POST /images/{id}/restore", "POST /images/bulk/delete",
        "POST /images/bulk/restore", "GET /trash", "DELETE /trash", "DELETE /trash/{id}",
    ]),
    (Permission("admin"), &[
        "GET /admin/audit", "GET /admin/users", "POST /admin/users", "PATCH /admin/users/{id}",
        "DELETE /admin/users/{id}", "POST /admin/users/{id}/reset", "DELETE /admin/users/{id}/sessions",
        "GET /admin/roles", "PUT /admin/roles/{name}", "DELETE /admin/roles/{name}",
        "PUT /admin/roles/{name}/second-factor", "POST /admin/reach",
        "GET /admin/removed-users", "DELETE /admin/removed-users/{id}",
    ]),
];

const ALL: &[&str] = &["read", "upload", "edit", "delete", "admin"];
const EDITING: &[&str] = &["read", "upload", "edit", "delete"];

#[derive(Clone, Copy, Debug)]
enum Is {
    Visitor(&'static [&'static str]),
    /// Has only the cookie that opens image bytes, where visitors may read.
    ImageTag,
    SignedIn(&'static [&'static str]),
    Script(&'static [&'static str]),
    BadToken,
    /// Lacks the password where HTTP Basic covers everything.
    Outside,
    /// Calls under a share link, whatever else they hold.
    Guest(&'static [&'static str]),
    /// The same, without the link's password.
    LockedOut,
}

/// The status of the refusal, if there must be one.
fn refusal(caller: Is, route: &str, need: Need) -> Option<u16> {
    const OPEN_TO_GUESTS: [&str; 4] = ["GET /auth/config", "POST /auth/login", "GET /health", "GET /ready"];
    match (caller, need) {
        // The last two are mere pages there.
        (Is::Guest(_) | Is::LockedOut, _) if OPEN_TO_GUESTS.contains(&route) => None,
        (Is::LockedOut, _) if route == "GET /auth/login" => Some(403),
        (Is::LockedOut, _) => Some(401),
        (Is::Guest(_), Credential) => None,
        // These would tell of tags.
        (Is::Guest(_), _) if route.starts_with("GET /suggestions") => Some(403),
        // That tells only the largest size of a file.
        (Is::Guest(_), _) if route == "GET /limits" => None,
        (Is::Guest(may), Permission(needed) | Bytes(needed)) if may.contains(&needed) => None,
        (Is::Guest(_), _) => Some(403),
        (Is::Outside, _) | (_, DeviceCookie) => Some(401),
        (_, Nothing) | (Is::ImageTag, Bytes(_) | Permission("read")) => None,
        (Is::Visitor(may), Permission(needed) | Bytes(needed)) if may.contains(&needed) => None,
        (Is::Visitor(_) | Is::ImageTag | Is::BadToken, _) => Some(401),
        (Is::SignedIn(may) | Is::Script(may), Permission(needed) | Bytes(needed)) => {
            (!may.contains(&needed)).then_some(403)
        }
        (Is::SignedIn(may) | Is::Script(may), EditOrAdmin) => {
            (!may.contains(&"edit") && !may.contains(&"admin")).then_some(403)
        }
        (Is::Script(_), Person) => Some(403),
        (_, Credential | Person) => None,
    }
}

/// Ids that do not exist and empty bodies are enough: past the guard, they are answered 404 or 422.
/// Calls every route as every caller, and returns the routes that this mode has.
async fn walk(callers: &[(Is, Client)]) -> BTreeSet<String> {
    let document = callers[0].1.get("/api/v1/openapi.json").await.ok();
    let mut routes = Vec::new();
    for (path, operations) in document["paths"].as_object().unwrap() {
        routes.extend(operations.as_object().unwrap().keys().map(|method| (method.to_uppercase(), path)));
    }
    routes.sort_by_key(|(_, path)| path.ends_with("/logout"));

    let mut walked = BTreeSet::new();
    for (method, path) in routes {
        let route = format!("{method} {}", path.trim_start_matches("/api/v1"));
        let row = NEEDS.iter().find(|(_, routes)| routes.contains(&route.as_str()));
        let need = row.unwrap_or_else(|| panic!("{route} is not in the table")).0;
        for (caller, client) in callers {
            let path = path.replace(['{', '}'], "");
            let reply =
                client.send_json(Method::from_bytes(method.as_bytes()).unwrap(), &path, json!({})).await;
            let expected = refusal(*caller, &route, need).filter(|_| path != "/health");
            let refused = Some(reply.status).filter(|status| matches!(status, 401 | 403 | 405 | 500..));
            assert_eq!(refused, expected, "{route} as {caller:?}: {}", reply.text());
            assert!(reply.status < 400 || reply.json()["detail"].is_string(), "{route} as {caller:?}");
        }
        walked.insert(route);
    }
    walked
}

fn strangers(server: &Server, may: &'static [&'static str]) -> [(Is, Client); 4] {
    [
        (Is::Visitor(may), server.visitor()),
        (Is::Visitor(may), server.visitor().with_basic("proxy", "the proxy's own")),
        (Is::BadToken, server.bearer("not.a.token")),
        (Is::BadToken, server.visitor().with_header("authorization", "Bearer")),
    ]
}

/// Each also holds the maker's own credential.
async fn guests(maker: &Client) -> [(Is, Client); 3] {
    let under = async |settings| maker.at(&maker.share(settings).await.url);
    [
        (Is::Guest(&["read"]), under(json!({"live": true})).await),
        (Is::Guest(&["read", "upload"]), under(json!({"uploadTags": ["guests"]})).await),
        (Is::LockedOut, under(json!({"live": true, "password": PASSWORD})).await),
    ]
}

fn with_token(setup: Setup) -> Setup {
    setup.env("API_BEARER_TOKEN", API_TOKEN)
}

#[tokio::test]
async fn in_owner_mode() {
    let server = with_token(Setup::owner()).start().await;
    let owner = server.owner().await;
    let guests = guests(&owner).await;
    let own = [
        (Is::ImageTag, owner.cookies_only()),
        (Is::SignedIn(ALL), owner),
        (Is::Script(EDITING), server.bearer(API_TOKEN)),
    ];
    walk(&[&own[..], &guests, &strangers(&server, &["read"])].concat()).await;

    let closed = Setup::owner().env("PUBLIC_READ", false).start().await;
    walk(&strangers(&closed, &[])).await;
}

#[tokio::test]
async fn in_token_mode() {
    let server = with_token(Setup::bare()).start().await;
    let script = server.bearer(API_TOKEN);
    script.get("/api/v1/auth/whoami").await.ok();
    let own = [(Is::ImageTag, script.cookies_only()), (Is::Script(EDITING), script)];
    walk(&[&own[..], &strangers(&server, &["read"])].concat()).await;
}

#[tokio::test]
async fn in_basic_mode() {
    let server = with_token(Setup::bare())
        .env("BASIC_AUTH_TOKEN", PASSWORD)
        .env("LOGIN_ATTEMPTS_PER_MINUTE", 1000)
        .start()
        .await;
    let own = [
        (Is::Script(ALL), server.visitor().with_basic("a", PASSWORD)),
        (Is::Script(EDITING), server.bearer(API_TOKEN)),
    ];
    walk(&[&own[..], &strangers(&server, &[]).map(|(_, client)| (Is::Outside, client))].concat()).await;
}

#[tokio::test]
async fn in_access_key_mode() {
    let server = with_token(Setup::bare()).env("BOOTSTRAP_PASSWORD", PASSWORD).start().await;
    let own = [
        (Is::SignedIn(ALL), server.login("", PASSWORD).await),
        (Is::Script(EDITING), server.bearer(API_TOKEN)),
    ];
    walk(&[&own[..], &strangers(&server, &[])].concat()).await;
}

#[tokio::test]
async fn in_disabled_mode() {
    let server = Setup::bare().env("AUTH_MODE", "disabled").start().await;
    let anyone = strangers(&server, &[]).map(|(_, client)| (Is::Script(ALL), client));
    walk(&[&anyone[..], &guests(&server.visitor()).await].concat()).await;
}

#[tokio::test]
async fn in_proxy_mode() {
    let setup = with_token(Setup::bare())
        .env("AUTH_MODE", "proxy")
        .env("PROXY_GROUP_ROLES", "staff=admin,family=viewer");
    let named = |server: &Server, group| {
        server.visitor().with_header("remote-user", group).with_header("remote-groups", group)
    };
    let server = setup.clone().env("TRUSTED_PROXIES", "127.0.0.1").start().await;
    let own = [
        (Is::SignedIn(ALL), named(&server, "staff")),
        (Is::SignedIn(&["read"]), named(&server, "family")),
        (Is::SignedIn(&[]), named(&server, "neighbours")),
        (Is::Script(EDITING), server.bearer(API_TOKEN)),
    ];
    walk(&[&own[..], &guests(&own[0].1).await, &strangers(&server, &[])].concat()).await;

    let distrustful = setup.env("TRUSTED_PROXIES", "192.0.2.1").start().await;
    walk(&[(Is::Visitor(&[]), named(&distrustful, "staff"))]).await;
}

/// People who come in by single sign-on are covered by the browser tests, which run a real provider.
/// Here the issuer is another Picket, which has no discovery document.
#[tokio::test]
async fn in_accounts_and_oidc_mode() {
    let no_provider = Setup::owner().start().await;
    let setup =
        with_token(Setup::bare()).env("OIDC_ISSUER", &no_provider.url).env("OIDC_CLIENT_ID", "picket");
    let server = setup.clone().env("AUTH_MODE", "accounts,oidc").start().await;
    let admin = server.first_admin().await;
    admin.put_role("cats", &["read", "edit"], "cats").await.ok();
    admin.put_role("inbox", &["upload"], "inbox").await.ok();
    admin.put_role("keeper", &["admin"], "").await.ok();

    let mut callers = Vec::from(strangers(&server, &[]));
    for (name, roles, may) in [
        ("editor", &["editor"][..], EDITING),
        ("viewer", &["viewer"], &["read"]),
        ("visitor", &["visitor"], &["read"]),
        ("nobody", &[], &[]),
        ("scoped", &["cats", "inbox"], &["read", "edit", "upload"]),
        ("keeper", &["keeper"], &["admin"]),
    ] {
        callers.push((Is::SignedIn(may), server.member(&admin, name, roles).await));
    }
    for may in [EDITING, &["read"], &["upload"]] {
        callers.push((Is::Script(may), admin.script(&server, may).await));
    }
    callers.extend(guests(&admin).await);
    callers.extend([(Is::SignedIn(ALL), admin), (Is::Script(EDITING), server.bearer(API_TOKEN))]);
    let mut walked = walk(&callers).await;

    walked.extend(["POST /auth/token", "POST /auth/refresh"].map(String::from));
    let listed = NEEDS.iter().flat_map(|(_, routes)| *routes).map(|route| route.to_string());
    assert_eq!(walked, listed.collect(), "the table lists a route that no mode has");

    let oidc_alone = setup.start().await;
    walk(&strangers(&oidc_alone, &[])).await;
}
