//! The one list of sign-in's settings. Their defaults depend on the mode, and are in `parse.rs`.
//!
//! This crate reads only the names. Picket adds the list to its own, and also reads the keys and the aliases.

use picket_base::settings::Setting;

picket_base::settings_table! {
    PUBLIC_URL = "server.public_url";
    TRUSTED_PROXIES = "server.trusted_proxies";
    ALLOW_INSECURE = "server.allow_insecure";
    DATABASE_URL = "storage.database_url".secret();
    REDIS_URL = "storage.redis_url".secret();

    AUTH_MODE = "auth.mode";
    PUBLIC_READ = "auth.public_read";
    LOGIN_ATTEMPTS_PER_MINUTE = "auth.login_attempts_per_minute";
    MIN_PASSWORD_LENGTH = "auth.min_password_length";
    CHECK_PASSWORD_STRENGTH = "auth.check_password_strength";
    RECENT_SIGN_IN_SECONDS = "auth.recent_sign_in_seconds";
    AUDIT_DAYS = "audit.days";
    AUDIT_ENTRIES = "audit.entries";
    SESSION_SECONDS = "auth.session_seconds";
    REMEMBER_SECONDS = "auth.remember_seconds";
    API_BEARER_TOKEN = "auth.api_bearer_token".secret();
    BASIC_AUTH_TOKEN = "server.auth_token".alias("VPO_AUTH_TOKEN").secret().may_be_empty();
    BOOTSTRAP_PASSWORD = "auth.bootstrap_password".alias("SD_BOOTSTRAP_PASSWORD").secret();

    JWT_SECRET_KEY = "jwt.secret_key".secret();
    JWT_EXPIRY_SECONDS = "jwt.expiry_seconds";
    JWT_PREVIOUS_SECRET_KEY = "jwt.previous_secret_key".secret();
    JWT_PREVIOUS_SECRET_SECONDS = "jwt.previous_secret_seconds";
    OWNER_USERNAME = "owner.username";
    OWNER_PASSWORD = "owner.password".secret();
    OWNER_PASSWORD_HASH = "owner.password_hash".secret();

    OIDC_ISSUER = "oidc.issuer";
    OIDC_CLIENT_ID = "oidc.client_id";
    OIDC_CLIENT_SECRET = "oidc.client_secret".secret();
    OIDC_CLIENT_AUTH = "oidc.client_auth";
    OIDC_SCOPES = "oidc.scopes";
    OIDC_AUDIENCE = "oidc.audience";
    OIDC_EXTRA_AUDIENCES = "oidc.extra_audiences";
    OIDC_DEVICE_CLIENT_ID = "oidc.device_client_id";
    OIDC_CA_FILE = "oidc.ca_file";
    OIDC_GROUPS_CLAIM = "oidc.groups_claim";
    OIDC_GROUP_ROLES = "oidc.group_roles";
    OIDC_REQUIRE_ROLE = "oidc.require_role";
    OIDC_ACCEPT_UNTYPED_TOKENS = "oidc.accept_untyped_tokens";

    PROXY_USER_HEADER = "proxy.user_header";
    PROXY_EMAIL_HEADER = "proxy.email_header";
    PROXY_GROUPS_HEADER = "proxy.groups_header";
    PROXY_GROUPS_SEPARATOR = "proxy.groups_separator";
    PROXY_GROUP_ROLES = "proxy.group_roles";
    PROXY_REQUIRE_ROLE = "proxy.require_role";
    PROXY_LOGOUT_URL = "proxy.logout_url";
    PROXY_SECRET = "proxy.secret".secret();
}

/// The settings that must be valid for commands too. The rest matter only when serving.
pub const FOR_COMMANDS: [&Setting; 5] =
    [DATABASE_URL, REDIS_URL, PUBLIC_URL, MIN_PASSWORD_LENGTH, CHECK_PASSWORD_STRENGTH];
