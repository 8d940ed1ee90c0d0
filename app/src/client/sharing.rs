//! The routes for share links, on both their sides.

use picket_api::{
    Items,
    auth::Credentials,
    sharing::{GuestLink, Share, ShareSettings, Shown, Viewers},
};
use picket_auth_leptos::{ApiResult, Request};
use picket_base_ui::navigation::encode;

use super::Client;

impl Client {
    pub async fn shares(self) -> ApiResult<Vec<Share>> {
        Ok(self.0.get::<Items<Share>>("shares").await?.items)
    }

    pub async fn share(self, id: &str) -> ApiResult<Share> {
        self.0.get(&format!("shares/{id}")).await
    }

    /// Without an `id`, it makes a new one.
    pub async fn save_share(self, id: Option<&str>, settings: &ShareSettings) -> ApiResult<Share> {
        let request =
            id.map_or(Request::new("POST", "shares"), |id| Request::new("PATCH", &format!("shares/{id}")));
        self.0.call(request.json(settings)).await
    }

    pub async fn preview_share(self, settings: &ShareSettings) -> ApiResult<Shown> {
        self.0.post("shares/preview", settings).await
    }

    pub async fn revoke_share(self, id: &str) -> ApiResult<()> {
        self.0.delete(&format!("shares/{id}")).await
    }

    pub async fn viewers(self, image_id: &str) -> ApiResult<Viewers> {
        self.0.get(&format!("images/{}/viewers", encode(image_id))).await
    }

    pub async fn guest_link(self) -> ApiResult<GuestLink> {
        self.0.get("link").await
    }

    pub async fn unlock_link(self, password: String) -> ApiResult<()> {
        let mut credentials = Credentials::default();
        credentials.password = password.into();
        self.0.send(Request::new("POST", "auth/login").json(&credentials)).await.map(drop)
    }
}
