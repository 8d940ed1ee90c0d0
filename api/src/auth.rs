//! What Picket tells the sign-in crates of itself.

pub use picket_auth_types::auth::*;
use picket_auth_types::{App, accounts::Role, fill, permissions};

permissions! {
    #[derive(serde::Serialize, serde::Deserialize)]
    #[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
    #[serde(rename_all = "camelCase")]
    pub enum Permission { Read = "read", Upload = "upload", Edit = "edit", Delete = "delete", Admin = "admin" }
}

/// The library's own events in the audit log.
pub const TAGS_CHANGED: &str = "tags_changed";
pub const DETAILS_CHANGED: &str = "details_changed";
pub const IMAGES_DELETED: &str = "images_deleted";
pub const IMAGES_PURGED: &str = "images_purged";
pub const LINK_MADE: &str = "link_made";
pub const LINK_CHANGED: &str = "link_changed";
pub const LINK_REVOKED: &str = "link_revoked";

impl Permission {
    /// Each of these shows a picture, or its original.
    pub fn shows_pictures(name: &str) -> bool {
        [Self::Read, Self::Edit, Self::Delete].iter().any(|permission| permission.name() == name)
    }
}

/// What the form for a new role offers. A person gets the union of their roles, so each preset but the first is limited
/// to the shared tag `family`: a wider scope would show them what other members keep to themselves.
pub fn role_presets() -> Vec<Role> {
    use Permission::{Delete, Edit, Read, Upload};
    const SHARED: &str = "family -private";
    let preset = |(name, permissions, scope): (&str, &[Permission], &str)| {
        let permissions = permissions.iter().map(|permission| permission.name().into()).collect();
        fill!(Role { name: name.into(), permissions, scope: scope.into() })
    };
    [
        ("own-pictures", &[Read, Upload, Edit, Delete][..], "by:me"),
        ("family", &[Read], SHARED),
        ("contributor", &[Read, Upload], SHARED),
        ("tagger", &[Read, Edit], SHARED),
    ]
    .map(preset)
    .into()
}

pub fn app() -> App {
    use Permission::{Delete, Edit, Read, Upload};
    let mut app = App::new("Picket")
        .permissions(&Permission::ALL)
        .role("editor", &[Read, Upload, Edit, Delete], "")
        .role("viewer", &[Read], "")
        .role(App::VISITOR, &[Read], "-private");
    app.api_root = "/api/v1";
    app.script_role = Some("editor");
    app.permission_words.extend([
        (Read.name(), "See and download pictures, without the place where they were taken."),
        (Upload.name(), "Add pictures."),
        (
            Edit.name(),
            "Change tags, dates and captions, share by link, and get originals, which reveal locations.",
        ),
        (Delete.name(), "Move pictures to the trash, restore them, and delete them for good."),
    ]);
    app.token_permissions = vec![Read.name(), Upload.name()];
    app.whole_scope = "Every picture";
    app.obvious_words = &["photo", "photos", "picture", "pictures", "gallery", "library"];
    app.audit_events.extend([
        (TAGS_CHANGED, "Tags changed"),
        (DETAILS_CHANGED, "Dates or captions changed"),
        (IMAGES_DELETED, "Pictures moved to the trash"),
        (IMAGES_PURGED, "Pictures deleted for good"),
        (LINK_MADE, "Share link made"),
        (LINK_CHANGED, "Share link changed"),
        (LINK_REVOKED, "Share link revoked"),
    ]);
    app.commands.set_up = Some("picket init");
    app.commands.reset_password = Some("picket passwd");
    app.commands.make_admin = Some("picket user grant NAME admin");
    app.commands.client = Some("picket upload");
    app
}
