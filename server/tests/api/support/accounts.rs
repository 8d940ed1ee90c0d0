//! Helpers that create users on an `accounts` server, through the routes that an admin would use.

use reqwest::Method;
use serde_json::json;

use super::{
    client::{Client, Reply},
    server::{PASSWORD, Server, Setup},
};

impl Setup {
    pub fn accounts() -> Self {
        Self::bare().env("AUTH_MODE", "accounts")
    }
}

impl Server {
    pub fn first_admin_token(&self) -> Option<String> {
        Some(self.printed().split_once("/invite#")?.1.lines().next()?.to_owned())
    }

    /// Follows the printed link, as the user `admin`.
    pub async fn first_admin(&self) -> Client {
        let client = self.visitor();
        let acceptance =
            json!({"token": self.first_admin_token().unwrap(), "username": "admin", "password": PASSWORD});
        client.post("/api/v1/auth/invitation/accept", acceptance).await.ok();
        client
    }

    /// Invites a user, who chooses `PASSWORD` and is then signed in.
    pub async fn member(&self, admin: &Client, name: &str, roles: &[&str]) -> Client {
        let new = json!({"username": name, "email": format!("{name}@example.org"), "roles": roles});
        let invitation = admin.post("/api/v1/admin/users", new).await.expect(201).json();
        let client = self.visitor();
        client
            .post(
                "/api/v1/auth/invitation/accept",
                json!({"token": invitation["token"], "password": PASSWORD}),
            )
            .await
            .ok();
        client
    }
}

impl Client {
    pub async fn put_role(&self, name: &str, permissions: &[&str], scope: &str) -> Reply {
        let definition = json!({"permissions": permissions, "scope": scope});
        self.send_json(Method::PUT, &format!("/api/v1/admin/roles/{name}"), definition).await
    }

    /// A script that holds a new personal token of this user's, and no cookie.
    pub async fn script(&self, server: &Server, permissions: &[&str]) -> Client {
        let made =
            self.post("/api/v1/account/tokens", json!({"name": "script", "permissions": permissions})).await;
        server.bearer(made.expect(201).json()["token"].as_str().unwrap())
    }

    /// This user's path under the admin routes.
    pub async fn admin_path(&self) -> String {
        format!(
            "/api/v1/admin/users/{}",
            self.get("/api/v1/auth/whoami").await.ok()["user"]["id"].as_str().unwrap()
        )
    }

    pub async fn remove(&self, path: &str) -> Reply {
        self.send(self.request(Method::DELETE, path)).await
    }
}
