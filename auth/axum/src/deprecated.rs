//! Public names from earlier releases, which keep working.

use axum::Router;
use picket_auth_types::Permission;

use crate::{
    auth::Auth,
    error::AuthError,
    guests::Issuer,
    middleware::caller::{Caller, RoleHolders},
    settings::Settings,
    user_manager::UserManager,
    users::export::UserExport,
};

#[doc(hidden)]
#[deprecated(note = "renamed to `UserManager`")]
pub type Host = UserManager;

#[doc(hidden)]
#[deprecated(note = "renamed to `UserExport`")]
pub type People = UserExport;

#[doc(hidden)]
#[deprecated(note = "renamed to `Issuer`")]
pub type Sponsor = Issuer;

#[doc(hidden)]
#[deprecated(note = "renamed to `RoleHolders`")]
pub type Audience = RoleHolders;

impl Settings {
    #[doc(hidden)]
    #[deprecated(note = "renamed to `user_manager`")]
    pub async fn host(&self) -> Result<UserManager, AuthError> {
        self.user_manager().await
    }
}

impl Auth {
    #[doc(hidden)]
    #[deprecated(note = "renamed to `issuer`")]
    pub async fn sponsor(&self, signature: &str) -> Result<Option<Issuer>, AuthError> {
        self.issuer(signature).await
    }

    #[doc(hidden)]
    #[deprecated(note = "renamed to `protect_guest_routes`")]
    pub fn admit_guests(&self, routes: Router) -> Router {
        self.protect_guest_routes(routes)
    }
}

impl Caller {
    #[doc(hidden)]
    #[deprecated(note = "renamed to `issuer_ref`")]
    pub fn signature(&self) -> Option<String> {
        self.issuer_ref()
    }

    #[doc(hidden)]
    #[deprecated(note = "renamed to `is_issuer_of`")]
    pub fn has_signed(&self, signature: &str) -> bool {
        self.is_issuer_of(signature)
    }

    #[doc(hidden)]
    #[deprecated(note = "renamed to `account_scopes`")]
    pub fn persons_scopes<P: Permission>(&self, permission: P) -> impl Iterator<Item = &str> {
        self.account_scopes(permission)
    }

    #[doc(hidden)]
    #[deprecated(note = "renamed to `role_holders`")]
    pub async fn audiences(&self) -> Result<Vec<RoleHolders>, AuthError> {
        self.role_holders().await
    }
}
