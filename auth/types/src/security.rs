//! Second factors, passkeys and the audit log.

use crate::auth::Secret;

wire_types! {
    /// Whether someone has an authenticator app.
    pub struct TotpStatus {
        /// Whether sign-ins ask for a code.
        pub enabled: bool,
        /// How many are unused.
        pub recovery_codes_left: u32,
    }

    /// A new TOTP secret, which counts only once it is confirmed with a code.
    pub struct TotpEnrolment {
        /// In Base32, for typing into an authenticator app.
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

    /// Shown this once. Each stands in for a TOTP code one time.
    pub struct RecoveryCodes {
        /// All of them.
        pub codes: Vec<Secret>,
    }

    /// One passkey, without its key.
    pub struct PasskeyInfo {
        /// Names it in routes.
        pub id: String,
        /// What it is called.
        pub name: String,
        /// When it was made.
        pub created_at: i64,
        /// When it was last used.
        pub last_used_at: Option<i64>,
    }

    /// The caller's passkeys.
    pub struct PasskeyList {
        /// Those of this reply.
        pub items: Vec<PasskeyInfo>,
        /// Why passkeys cannot work at the address that this request came to, if they cannot.
        pub unavailable: Option<String>,
    }

    /// The body of `PATCH account/passkeys/{id}`.
    pub struct PasskeyName {
        /// What it is called.
        pub name: String,
    }

    /// The first half of adding a passkey, or of signing in with one. Good for five minutes, and once.
    pub struct PasskeyChallenge {
        /// JSON text: WebAuthn's `PublicKeyCredentialCreationOptionsJSON` or `…RequestOptionsJSON`.
        pub options: String,
        /// To be sent back as it is.
        pub state: Secret,
    }

    /// The second half of adding a passkey, or of signing in with one.
    pub struct PasskeyAnswer {
        /// As the challenge gave it.
        pub state: Secret,
        /// JSON text: what `PublicKeyCredential.toJSON()` gave.
        pub credential: String,
        /// Only when adding one.
        #[serde(default)]
        pub name: String,
        /// "Keep me signed in".
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub remember: bool,
    }

    /// The body of `PUT admin/roles/{name}/second-factor`.
    pub struct SecondFactorRule {
        /// Whether the role holds only with a second factor.
        pub required: bool,
    }

    /// One line of the audit log.
    pub struct AuditEntry {
        /// Names it in routes.
        pub id: String,
        /// When it happened.
        pub at: i64,
        /// One of the names in [`App::audit_events`](crate::App::audit_events).
        pub event: String,
        /// Who did it. Null for a failed sign-in, and for a command on the host.
        pub actor: Option<String>,
        /// Whose account it concerned, if anyone's.
        pub subject: Option<String>,
        /// Null for a command on the host, and in one's own log for what an admin did.
        pub address: Option<String>,
        /// More about it, in words.
        pub detail: String,
    }

    /// Entries, newest first.
    pub struct AuditPage {
        /// Those of this reply.
        pub items: Vec<AuditEntry>,
        /// Gives the page of older entries, if there is one.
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
            /// Every one.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// On the wire and in the database.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// For a person.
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
