//! Named people with roles. `accounts` and `oidc` are two doors to this one room: they differ in how a
//! session begins, and share the cookie, personal tokens and the admin routes.

mod admin;
mod device;
mod members;
mod own_sessions;
mod passkeys;
mod password_sign_in;
mod personal_tokens;

use std::sync::Arc;

use picket_api::auth::{Method, Secret};

pub use self::members::Members;
use self::{password_sign_in::PasswordSignIn, personal_tokens::PersonalTokens};
use super::{Toolkit, oidc::Oidc};
use crate::auth::{directory::Directory, provider::Provider, settings::AccountSettings};

#[derive(Default)]
pub struct Assembled {
    pub methods: Vec<Method>,
    pub providers: Vec<Arc<dyn Provider>>,
    pub first_admin_token: Option<Secret>,
    pub directory: Option<Directory>,
}

pub async fn assemble(settings: &AccountSettings, kit: &Toolkit) -> anyhow::Result<Assembled> {
    let members = Arc::new(Members::new(settings, kit));
    let directory = members.directory.clone();
    directory.open_doors().await?;
    let mut all = Assembled::default();
    all.providers.push(members.clone());
    all.providers.push(Arc::new(PersonalTokens(members.clone())));
    if settings.passwords {
        all.methods.push(Method::Accounts);
        all.providers.push(Arc::new(PasswordSignIn::new(members.clone(), &kit.db).await?));
        if members.directory.needs_setup().await? {
            all.first_admin_token = Some(members.directory.invite_first_admin().await?);
        }
    }
    if let Some(oidc) = &settings.oidc {
        all.methods.push(Method::Oidc);
        all.providers.push(Arc::new(Oidc::new(oidc, members, kit).await?));
    }
    if all.first_admin_token.is_none() && !directory.has_admin().await? {
        tracing::warn!(
            "no admin can sign in yet. `picket user grant NAME admin` makes one of someone who can"
        );
    }
    Ok(Assembled { directory: Some(directory), ..all })
}
