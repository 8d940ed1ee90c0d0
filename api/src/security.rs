//! Second factors, passkeys and the audit log.

use crate::auth::Secret;

wire_types! {
    pub struct TotpStatus {
        pub enabled: bool,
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

    pub struct OneTimeCode {
        pub otp: Secret,
    }

    /// Shown this once. Each stands in for a TOTP code one time.
    pub struct RecoveryCodes {
        pub codes: Vec<Secret>,
    }

    pub struct PasskeyInfo {
        pub id: String,
        pub name: String,
        pub created_at: i64,
        pub last_used_at: Option<i64>,
    }

    pub struct PasskeyList {
        pub items: Vec<PasskeyInfo>,
        /// Why passkeys cannot work at the address that this request came to, if they cannot.
        pub unavailable: Option<String>,
    }

    pub struct PasskeyName {
        pub name: String,
    }

    /// The first half of adding a passkey, or of signing in with one. Good for five minutes, and once.
    pub struct PasskeyChallenge {
        /// JSON text: WebAuthn's `PublicKeyCredentialCreationOptionsJSON` or `…RequestOptionsJSON`.
        pub options: String,
        /// To be sent back as it is.
        pub state: Secret,
    }

    pub struct PasskeyAnswer {
        pub state: Secret,
        /// JSON text: what `PublicKeyCredential.toJSON()` gave.
        pub credential: String,
        /// Only when adding one.
        #[serde(default)]
        pub name: String,
    }

    pub struct SecondFactorRule {
        pub required: bool,
    }

    pub struct AuditEntry {
        pub id: String,
        pub at: i64,
        pub event: AuditEvent,
        /// Who did it. Null for a failed sign-in, and for a command on the host.
        pub actor: Option<String>,
        /// Whose account it concerned, if anyone's.
        pub subject: Option<String>,
        /// Null for a command on the host, and in one's own log for what an admin did.
        pub address: Option<String>,
        pub detail: String,
    }

    pub struct AuditPage {
        pub items: Vec<AuditEntry>,
        pub next_cursor: Option<String>,
    }
}

macro_rules! audit_events {
    ($($variant:ident $name:literal $words:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
        #[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(rename_all = "snake_case"))]
        pub enum AuditEvent {
            $(#[serde(rename = $name)] $variant,)*
        }

        impl AuditEvent {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// On the wire and in the database.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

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
    TagsChanged "tags_changed" "Tags changed",
    ImagesDeleted "images_deleted" "Pictures moved to the trash",
    ImagesPurged "images_purged" "Pictures deleted for good",
}
