//! Someone with an account, and the identity that their roles give them.

use picket_auth_types::{
    accounts::{Account, Statement},
    auth::{AuthType, Method, User},
    fill,
};
use picket_base::version;

use crate::{
    audit::AuditUser,
    credentials::{
        identity::{Factor, Grant, Identity},
        password::PasswordHash,
    },
    error::{Error, Result},
};

/// The issuer of users from a proxy. It is not a URL, so no OIDC provider can have it.
pub const PROXY_ISSUER: &str = "proxy";

/// A user as stored in the database, with the roles that they hold.
#[derive(Clone)]
pub struct Person {
    pub id: String,
    pub username: String,
    pub email: Option<String>,
    pub password: Option<PasswordHash>,
    /// The OIDC provider or the proxy that authenticates them, or `None` for a local user.
    pub issuer: Option<String>,
    pub subject: Option<String>,
    pub groups: Option<Vec<String>>,
    pub claim_names: Vec<String>,
    pub vouched_at: Option<i64>,
    pub disabled: bool,
    pub created_at: i64,
    pub roles: Vec<HeldRole>,
    pub has_totp: bool,
    pub has_passkey: bool,
}

#[derive(Clone)]
pub struct HeldRole {
    pub name: String,
    pub from_group: bool,
    pub requires_second_factor: bool,
    pub grant: Grant,
}

/// How a credential was obtained, which decides whether it counts as having a second factor.
#[derive(Clone, Copy, PartialEq)]
pub enum CredentialOrigin {
    /// By signing in. That needed a code if the user has an authenticator app, since setting one up ends earlier
    /// sessions.
    SignIn { by_passkey: bool },
    /// As a token or a link. It survives setting up an authenticator, so it has only the factor of the sign-in that
    /// made it.
    Issued { by_second_factor: bool },
}

impl CredentialOrigin {
    pub const WITHOUT_PASSKEY: Self = Self::SignIn { by_passkey: false };
}

impl Person {
    /// Builds the user's identity. A role that requires a second factor is withheld unless one was used. External users
    /// are exempt, since their provider handles second factors.
    pub fn identity(&self, origin: CredentialOrigin) -> Identity {
        let method = match self.issuer.as_deref() {
            None => Method::Accounts,
            Some(PROXY_ISSUER) => Method::Proxy,
            Some(_) => Method::Oidc,
        };
        let was_shown = match origin {
            CredentialOrigin::SignIn { by_passkey } => by_passkey || self.has_totp,
            CredentialOrigin::Issued { by_second_factor } => by_second_factor,
        };
        let factor = match (self.has_totp || self.has_passkey, was_shown) {
            (false, _) => Factor::NoneSetUp,
            (true, true) => Factor::Shown,
            (true, false) => Factor::NotShown,
        };
        let satisfied = self.issuer.is_some() || factor == Factor::Shown;
        let (held, withheld): (Vec<&HeldRole>, Vec<&HeldRole>) =
            self.roles.iter().partition(|role| satisfied || !role.requires_second_factor);
        let user = fill!(User {
            id: self.id.clone(),
            username: self.username.clone(),
            email: self.email.clone(),
            auth_type: self.auth_type(),
            roles: self.role_names(|_| true),
            groups: self.groups.clone(),
            subject: self.subject.clone(),
        });
        Identity {
            factor,
            has_withheld_roles: !withheld.is_empty(),
            ..Identity::new(user, method, held.iter().map(|role| role.grant.clone()).collect())
        }
    }

    pub fn account(&self) -> Account {
        fill!(Account {
            id: self.id.clone(),
            username: self.username.clone(),
            email: self.email.clone(),
            auth_type: self.auth_type(),
            roles: self.role_names(|_| true),
            group_roles: self.role_names(|role| role.from_group),
            disabled: self.disabled,
            invited: self.is_invited(),
            second_factor: self.has_totp,
            has_passkey: self.has_passkey,
            created_at: self.created_at,
            last_said: self.subject.clone().map(|subject| fill!(Statement {
                subject,
                groups: self.groups.clone().unwrap_or_default(),
                claims: self.claim_names.clone(),
                at: self.vouched_at,
            })),
            version: self.version(),
        })
    }

    /// Returns a hash of what an admin can change: the user's roles, and whether they are disabled.
    pub(super) fn version(&self) -> String {
        let roles = [false, true].map(|from_group| self.role_names(|role| role.from_group == from_group));
        version::of(&(&self.id, roles, self.disabled))
    }

    /// Describes the user's roles for the audit log.
    pub fn summary(&self) -> String {
        format!("Roles: {}", self.roles_in_words())
    }

    /// Describes what has changed, for the audit log.
    pub fn changes_since(&self, before: &Self) -> String {
        let (roles, earlier_roles) = (self.roles_in_words(), before.roles_in_words());
        let changes = [
            (self.disabled != before.disabled)
                .then(|| if self.disabled { "Disabled" } else { "Enabled" }.to_owned()),
            (roles != earlier_roles).then(|| format!("Roles: {roles} (before: {earlier_roles})")),
        ];
        let changes = Vec::from_iter(changes.into_iter().flatten());
        if changes.is_empty() { "Saved as it was".to_owned() } else { changes.join(". ") }
    }

    fn roles_in_words(&self) -> String {
        if self.roles.is_empty() { "none".to_owned() } else { self.role_names(|_| true).join(", ") }
    }

    /// Returns the user's name and e-mail address, which a password must not be built on.
    pub fn names(&self) -> [&str; 2] {
        [&self.username, self.email.as_deref().unwrap_or_default()]
    }

    /// Whether the user has yet to choose a password.
    pub fn is_invited(&self) -> bool {
        self.issuer.is_none() && self.password.is_none()
    }

    pub fn must_be_local(&self) -> Result<()> {
        match self.issuer {
            Some(_) => Err(Error::Conflict(
                "This user signs in at the OIDC provider or the proxy, and has no password or passkey here"
                    .to_owned(),
            )),
            None => Ok(()),
        }
    }

    pub(super) fn replace_group_roles(&mut self, held: Vec<HeldRole>) {
        self.roles.retain(|role| !role.from_group);
        self.roles.extend(held);
    }

    fn auth_type(&self) -> AuthType {
        if self.issuer.is_some() { AuthType::External } else { AuthType::Internal }
    }

    fn role_names(&self, wanted: impl Fn(&HeldRole) -> bool) -> Vec<String> {
        let mut names: Vec<String> =
            self.roles.iter().filter(|role| wanted(role)).map(|role| role.name.clone()).collect();
        names.sort();
        names.dedup();
        names
    }
}

impl From<&Person> for AuditUser {
    fn from(person: &Person) -> Self {
        Self { id: person.id.clone(), name: person.username.clone() }
    }
}
