//! The routes for share links, on both their sides.

use picket_api::{
    auth::Credentials,
    sharing::{GuestLink, Share, ShareSettings, Shown, Viewers},
};
use picket_auth_leptos::Request;

use super::calls::{Call, Client, get, of_image, post};

impl Client {
    pub fn shares(self) -> Call<Vec<Share>> {
        self.list(get("shares"))
    }

    pub fn share(self, id: &str) -> Call<Share> {
        self.ask(get(&format!("shares/{id}")))
    }

    /// Without an `id`, it makes a new one.
    pub fn save_share(self, id: Option<&str>, settings: &ShareSettings) -> Call<Share> {
        let request =
            id.map_or(Request::new("POST", "shares"), |id| Request::new("PATCH", &format!("shares/{id}")));
        self.ask(request.json(settings))
    }

    pub fn preview_share(self, settings: &ShareSettings) -> Call<Shown> {
        self.ask(post("shares/preview", settings))
    }

    pub fn revoke_share(self, id: &str) -> Call<()> {
        self.submit(Request::new("DELETE", &format!("shares/{id}")))
    }

    pub fn viewers(self, image_id: &str) -> Call<Viewers> {
        self.ask(get(&of_image(image_id, "/viewers")))
    }

    pub fn guest_link(self) -> Call<GuestLink> {
        self.ask(get("link"))
    }

    pub fn unlock_link(self, password: String) -> Call<()> {
        let mut credentials = Credentials::default();
        credentials.password = password.into();
        self.submit(post("auth/login", &credentials))
    }
}
