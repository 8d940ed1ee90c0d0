//! Typed calls for share links: those that manage links, and those that a guest makes.

use picket_api::{
    auth::Credentials,
    sharing::{GuestLink, Share, SharePreview, ShareSettings, Viewers},
};
use picket_auth_leptos::Request;

use super::calls::{Call, Client, get, if_version, image_route, post};

fn share_path(id: Option<&str>) -> String {
    id.map_or("shares".into(), |id| format!("shares/{id}"))
}

impl Client {
    pub fn shares(self) -> Call<Vec<Share>> {
        self.list(get("shares"))
    }

    pub fn share(self, id: &str) -> Call<Share> {
        self.fetch_json(get(&format!("shares/{id}")))
    }

    /// Changes a link, or creates one if `id` is `None`.
    pub fn save_share(self, id: Option<&str>, settings: &ShareSettings, seen: &str) -> Call<Share> {
        let method = if id.is_some() { "PATCH" } else { "POST" };
        self.fetch_json(Request::new(method, &if_version(&share_path(id), seen)).json(settings))
    }

    pub fn preview_share(self, id: Option<&str>, settings: &ShareSettings) -> Call<SharePreview> {
        self.fetch_json(post(&(share_path(id) + "/preview"), settings))
    }

    pub fn revoke_share(self, id: &str) -> Call<()> {
        self.fetch_empty(Request::new("DELETE", &format!("shares/{id}")))
    }

    pub fn viewers(self, image_id: &str) -> Call<Viewers> {
        self.fetch_json(get(&image_route(image_id, "/viewers")))
    }

    pub fn guest_link(self) -> Call<GuestLink> {
        self.fetch_json(get("link"))
    }

    pub fn unlock_link(self, password: String) -> Call<()> {
        let mut credentials = Credentials::default();
        credentials.password = password.into();
        self.fetch_empty(post("auth/login", &credentials))
    }
}
