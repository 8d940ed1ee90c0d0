-- An app that had these tables before the crate did can hand them over, hence `IF NOT EXISTS`.
-- Times are Unix milliseconds.

-- Single values that belong to this installation, such as its id and the access key's hash.
CREATE TABLE IF NOT EXISTS auth_values (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

-- JWTs that were signed out, kept until they would have expired.
CREATE TABLE IF NOT EXISTS auth_revoked_tokens (
    token_hash TEXT PRIMARY KEY,
    revoked_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX IF NOT EXISTS auth_revoked_tokens_by_time ON auth_revoked_tokens (revoked_at);

-- Cookie sessions, unless they are in Redis. `record` is the same JSON in both.
CREATE TABLE IF NOT EXISTS auth_sessions (
    token_hash TEXT PRIMARY KEY,
    subject    TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    record     TEXT NOT NULL
);
CREATE INDEX IF NOT EXISTS auth_sessions_by_subject ON auth_sessions (subject);
CREATE INDEX IF NOT EXISTS auth_sessions_by_expiry ON auth_sessions (expires_at);

-- A local user has the two keys and, once they have chosen one, a password.
-- An OIDC user has an issuer and a subject instead, so no claim of theirs can match a local sign-in.
CREATE TABLE IF NOT EXISTS auth_users (
    id            TEXT PRIMARY KEY,
    username      TEXT NOT NULL,
    email         TEXT,
    username_key  TEXT UNIQUE,
    email_key     TEXT UNIQUE,
    password_hash TEXT,
    issuer        TEXT,
    subject       TEXT,
    group_names   TEXT, -- a JSON list
    disabled      BIGINT NOT NULL DEFAULT 0,
    created_at    BIGINT NOT NULL,
    UNIQUE (issuer, subject)
);

-- The built-in roles are in the code, not here.
CREATE TABLE IF NOT EXISTS auth_roles (
    name        TEXT PRIMARY KEY,
    permissions TEXT NOT NULL, -- comma-separated
    scope       TEXT NOT NULL
);

CREATE TABLE IF NOT EXISTS auth_user_roles (
    user_id    TEXT NOT NULL REFERENCES auth_users (id) ON DELETE CASCADE,
    role       TEXT NOT NULL,
    from_group BIGINT NOT NULL, -- 1 if mapped from an OIDC group, 0 if given by an admin
    PRIMARY KEY (user_id, role, from_group)
);

CREATE TABLE IF NOT EXISTS auth_personal_tokens (
    id           TEXT PRIMARY KEY,
    user_id      TEXT NOT NULL REFERENCES auth_users (id) ON DELETE CASCADE,
    name         TEXT NOT NULL,
    token_hash   TEXT NOT NULL UNIQUE,
    permissions  TEXT NOT NULL, -- comma-separated
    created_at   BIGINT NOT NULL,
    expires_at   BIGINT,
    last_used_at BIGINT,
    by_second_factor BIGINT NOT NULL DEFAULT 0 -- 1 if the sign-in that made it had shown one
);
CREATE INDEX IF NOT EXISTS auth_personal_tokens_by_user ON auth_personal_tokens (user_id);

-- One-time links. One without a user makes the first admin.
CREATE TABLE IF NOT EXISTS auth_invitations (
    token_hash TEXT PRIMARY KEY,
    user_id    TEXT REFERENCES auth_users (id) ON DELETE CASCADE,
    expires_at BIGINT NOT NULL,
    by_second_factor BIGINT NOT NULL DEFAULT 0,
    made_by TEXT -- an admin, who may be gone; null for the host
);

-- `user_id` has no foreign key in the first two, since the owner has no row in `auth_users`.
CREATE TABLE IF NOT EXISTS auth_second_factors (
    user_id   TEXT PRIMARY KEY,
    secret    TEXT NOT NULL,   -- Base32
    confirmed BIGINT NOT NULL,
    last_step BIGINT NOT NULL  -- of the last code used; only later ones work
);

CREATE TABLE IF NOT EXISTS auth_recovery_codes (
    user_id   TEXT NOT NULL REFERENCES auth_second_factors (user_id) ON DELETE CASCADE,
    code_hash TEXT NOT NULL,
    PRIMARY KEY (user_id, code_hash)
);

CREATE TABLE IF NOT EXISTS auth_passkeys (
    id            TEXT PRIMARY KEY,
    user_id       TEXT NOT NULL REFERENCES auth_users (id) ON DELETE CASCADE,
    credential_id TEXT NOT NULL UNIQUE, -- hex
    name          TEXT NOT NULL,
    credential    TEXT NOT NULL,        -- webauthn-rs's JSON: the public key and the counter
    created_at    BIGINT NOT NULL,
    last_used_at  BIGINT
);
CREATE INDEX IF NOT EXISTS auth_passkeys_by_user ON auth_passkeys (user_id);

-- The roles, built in or not, that hold only with a second factor.
CREATE TABLE IF NOT EXISTS auth_role_rules (
    role TEXT PRIMARY KEY
);

-- Names are copied in, so that an entry still reads well once the user is gone.
CREATE TABLE IF NOT EXISTS auth_audit_log (
    id         TEXT PRIMARY KEY, -- sorts by time
    at         BIGINT NOT NULL,
    event      TEXT NOT NULL,
    actor_id   TEXT,
    actor      TEXT,
    subject_id TEXT,
    subject    TEXT,
    address    TEXT,
    detail     TEXT NOT NULL
);
CREATE INDEX IF NOT EXISTS auth_audit_log_by_actor ON auth_audit_log (actor_id, id);
CREATE INDEX IF NOT EXISTS auth_audit_log_by_subject ON auth_audit_log (subject_id, id);

-- The guess limiter's buckets, when replicas share them through the database.
CREATE TABLE IF NOT EXISTS auth_guess_buckets (
    name    TEXT PRIMARY KEY,
    full_at BIGINT NOT NULL
);

-- People of an OIDC provider whom an admin removed. Without this, their next request would make their account again.
CREATE TABLE IF NOT EXISTS auth_removed_users (
    id         TEXT PRIMARY KEY,
    username   TEXT NOT NULL,
    issuer     TEXT NOT NULL,
    subject    TEXT NOT NULL,
    removed_at BIGINT NOT NULL,
    UNIQUE (issuer, subject)
);
