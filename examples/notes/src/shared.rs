//! The permissions and types that the server and the browser share.

use picket_auth_types::{App, permissions};
use serde::{Deserialize, Serialize};

permissions! {
    pub enum Permission { Read = "read", Write = "write", Moderate = "moderate" }
}

pub fn app() -> App {
    let mut app = App::new("Notes")
        .permissions(&Permission::ALL)
        .role("reader", &[Permission::Read], "")
        .role("writer", &[Permission::Read, Permission::Write], "");
    app.routes_root = Some("/id");
    app.login_page = "/sign-in";
    app.audit_events.push(("note_removed", "Note removed"));
    app
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Note {
    pub id: i64,
    pub author: String,
    pub text: String,
}

/// An error body of this app's own.
#[derive(Serialize, Deserialize)]
pub struct TooLong {
    pub longest: usize,
}
