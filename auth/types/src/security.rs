//! Second factors, passkeys and the audit log.

use crate::auth::Secret;

wire_types! {
    /// Whether someone has an authenticator app.
    pub struct TotpStatus {
        /// Whether sign-ins ask for a code.
        pub enabled: bool,
        /// How many recovery codes are unused.
        pub recovery_codes_left: u32,
    }

    /// A new TOTP secret, which counts only once it is confirmed with a code.
    pub struct TotpEnrolment {
        /// The secret in Base32, for typing into an authenticator app.
        pub secret: Secret,
        /// The `otpauth://` URI.
        pub uri: Secret,
        /// That URI's QR code, as a `data:` URL.
        pub qr_code: Secret,
    }

    /// The body of `POST account/totp/confirm`.
    pub struct OneTimeCode {
        /// The six digits that the app shows.
        pub otp: Secret,
    }

    /// Recovery codes, which are shown only this once. Each can replace a TOTP code one time.
    pub struct RecoveryCodes {
        /// The recovery codes.
        pub codes: Vec<Secret>,
    }

    /// One passkey, without its key.
    pub struct PasskeyInfo {
        /// The passkey's id, for the routes at `account/passkeys/{id}`.
        pub id: String,
        /// The name that the user gave the passkey.
        pub name: String,
        /// When the passkey was added.
        pub created_at: i64,
        /// When the passkey was last used, or null if it never was.
        pub last_used_at: Option<i64>,
    }

    /// The caller's passkeys.
    pub struct PasskeyList {
        /// The passkeys, oldest first.
        pub items: Vec<PasskeyInfo>,
        /// Why passkeys cannot work at the address that this request came to, if they cannot.
        pub unavailable: Option<String>,
    }

    /// The body of `PATCH account/passkeys/{id}`.
    pub struct PasskeyName {
        /// The passkey's new name.
        pub name: String,
    }

    /// The first step of adding a passkey, or of signing in with one. It can be used once, within five minutes.
    pub struct PasskeyChallenge {
        /// JSON text: WebAuthn's `PublicKeyCredentialCreationOptionsJSON` or `…RequestOptionsJSON`.
        pub options: String,
        /// Signed state, which the answer must send back unchanged.
        pub state: Secret,
    }

    /// The second step of adding a passkey, or of signing in with one.
    pub struct PasskeyAnswer {
        /// The challenge's `state`, unchanged.
        pub state: Secret,
        /// JSON text: what `PublicKeyCredential.toJSON()` gave.
        pub credential: String,
        /// The name of the new passkey. A sign-in ignores it.
        #[serde(default)]
        pub name: String,
        /// Whether the user chose "Keep me signed in".
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub remember: bool,
    }

    /// The body of `PUT admin/roles/{name}/second-factor`.
    pub struct SecondFactorRule {
        /// Whether the role requires a second factor.
        pub required: bool,
    }

    /// One line of the audit log.
    pub struct AuditEntry {
        /// The entry's id, which sorts by time.
        pub id: String,
        /// When it happened.
        pub at: i64,
        /// One of the names in [`App::audit_events`](crate::App::audit_events).
        pub event: String,
        /// The name of the user who acted. It is null for a failed sign-in, and for the operator's commands.
        pub actor: Option<String>,
        /// The name of the user whose account was affected, if any.
        pub subject: Option<String>,
        /// The client's IP address. It is null for the operator's commands, and in a user's own log for what an admin
        /// did.
        pub address: Option<String>,
        /// A description of the details.
        pub detail: String,
    }

    /// One page of the audit log.
    pub struct AuditPage {
        /// The entries, newest first.
        pub items: Vec<AuditEntry>,
        /// The cursor for the page of older entries, if there is one.
        pub next_cursor: Option<String>,
    }
}

macro_rules! audit_events {
    ($($variant:ident $name:literal $words:literal,)*) => {
        /// What the crate itself writes to the audit log.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum AuditEvent {
            $(#[doc = $words] $variant,)*
        }

        impl AuditEvent {
            /// All the events.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Returns the event's name, as used in JSON and in the database.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// Returns the event's display text.
            pub const fn words(self) -> &'static str {
                match self { $(Self::$variant => $words,)* }
            }
        }
    };
}

audit_events! {
    SignedIn "signed_in" "Signed in",
    SignInFailed "sign_in_failed" "Sign-in failed",
    SignedOut "signed_out" "Signed out",
    SessionsEnded "sessions_ended" "Sessions ended",
    PasswordChanged "password_changed" "Password changed",
    LinkMade "link_made" "Password link made",
    UserAdded "user_added" "User added",
    UserChanged "user_changed" "User changed",
    UserDeleted "user_deleted" "User removed",
    RoleChanged "role_changed" "Role changed",
    RoleDeleted "role_deleted" "Role removed",
    FactorAdded "factor_added" "Sign-in factor added",
    FactorRemoved "factor_removed" "Sign-in factor removed",
    TokenCreated "token_created" "Token made",
    TokenRevoked "token_revoked" "Token revoked",
    WrongCurrentPassword "wrong_current_password" "Wrong current password",
}
