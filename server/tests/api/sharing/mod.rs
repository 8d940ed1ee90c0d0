//! Share links, guests' uploads, and pictures of one's own.

mod guests;
mod making;
mod passwords;
mod previews;
mod renames;
mod revocation;
mod uploaders;
mod uploads;

use picket_api::{library::ImagePage, sharing::Share};
use reqwest::Method;
use serde_json::{Value, json};

use crate::support::{Client, Reply, Server};

const SHARES: &str = "/api/v1/shares";

impl Client {
    /// Asks for a share link to all pictures, unless `settings` has a selection.
    pub async fn try_to_share(&self, mut settings: Value) -> Reply {
        settings.as_object_mut().unwrap().entry("selection").or_insert(json!({"q": ""}));
        self.post(SHARES, settings).await
    }

    pub async fn share(&self, settings: Value) -> Share {
        self.try_to_share(settings).await.parsed(201)
    }

    async fn change_share(&self, share: &Share, settings: Value) -> Reply {
        self.send_json(Method::PATCH, &format!("{SHARES}/{}", share.id), settings).await
    }

    async fn revoke(&self, share: &Share) -> Reply {
        self.remove(&format!("{SHARES}/{}", share.id)).await
    }

    async fn shares(&self) -> Vec<Share> {
        serde_json::from_value(self.get(SHARES).await.ok()["items"].take()).unwrap()
    }

    async fn page(&self) -> ImagePage {
        self.list(&[]).await.parsed(200)
    }
}

impl Server {
    /// Returns a client with no account, whose requests all go under the link's path.
    pub fn guest(&self, share: &Share) -> Client {
        self.visitor().at(&format!("{}/s/{}", self.url, token_of(share)))
    }
}

fn token_of(share: &Share) -> &str {
    share.url.rsplit_once("/s/").unwrap().1
}
