-- The twin of ../sqlite/0001_auth.sql, which has the comments.
-- Text is `COLLATE "C"` throughout, so that it compares byte by byte, as in SQLite.

CREATE TABLE IF NOT EXISTS auth_values (
    name TEXT COLLATE "C" PRIMARY KEY,
    value TEXT COLLATE "C" NOT NULL
);

CREATE TABLE IF NOT EXISTS auth_revoked_tokens (
    token_hash TEXT COLLATE "C" PRIMARY KEY,
    revoked_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX IF NOT EXISTS auth_revoked_tokens_by_time ON auth_revoked_tokens (revoked_at);

CREATE TABLE IF NOT EXISTS auth_sessions (
    token_hash TEXT COLLATE "C" PRIMARY KEY,
    subject TEXT COLLATE "C" NOT NULL,
    expires_at BIGINT NOT NULL,
    record TEXT COLLATE "C" NOT NULL
);
CREATE INDEX IF NOT EXISTS auth_sessions_by_subject ON auth_sessions (subject);
CREATE INDEX IF NOT EXISTS auth_sessions_by_expiry ON auth_sessions (expires_at);

CREATE TABLE IF NOT EXISTS auth_users (
    id TEXT COLLATE "C" PRIMARY KEY,
    username TEXT COLLATE "C" NOT NULL,
    email TEXT COLLATE "C",
    username_key TEXT COLLATE "C" UNIQUE,
    email_key TEXT COLLATE "C" UNIQUE,
    password_hash TEXT COLLATE "C",
    issuer TEXT COLLATE "C",
    subject TEXT COLLATE "C",
    group_names TEXT COLLATE "C",
    disabled BIGINT NOT NULL DEFAULT 0,
    created_at BIGINT NOT NULL,
    UNIQUE (issuer, subject)
);

CREATE TABLE IF NOT EXISTS auth_roles (
    name TEXT COLLATE "C" PRIMARY KEY,
    permissions TEXT COLLATE "C" NOT NULL,
    scope TEXT COLLATE "C" NOT NULL
);

CREATE TABLE IF NOT EXISTS auth_user_roles (
    user_id TEXT COLLATE "C" NOT NULL REFERENCES auth_users (id) ON DELETE CASCADE,
    role TEXT COLLATE "C" NOT NULL,
    from_group BIGINT NOT NULL,
    PRIMARY KEY (user_id, role, from_group)
);

CREATE TABLE IF NOT EXISTS auth_personal_tokens (
    id TEXT COLLATE "C" PRIMARY KEY,
    user_id TEXT COLLATE "C" NOT NULL REFERENCES auth_users (id) ON DELETE CASCADE,
    name TEXT COLLATE "C" NOT NULL,
    token_hash TEXT COLLATE "C" NOT NULL UNIQUE,
    permissions TEXT COLLATE "C" NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT,
    last_used_at BIGINT,
    by_second_factor BIGINT NOT NULL DEFAULT 0
);
CREATE INDEX IF NOT EXISTS auth_personal_tokens_by_user ON auth_personal_tokens (user_id);

CREATE TABLE IF NOT EXISTS auth_invitations (
    token_hash TEXT COLLATE "C" PRIMARY KEY,
    user_id TEXT COLLATE "C" REFERENCES auth_users (id) ON DELETE CASCADE,
    expires_at BIGINT NOT NULL,
    by_second_factor BIGINT NOT NULL DEFAULT 0,
    made_by TEXT COLLATE "C"
);

CREATE TABLE IF NOT EXISTS auth_second_factors (
    user_id TEXT COLLATE "C" PRIMARY KEY,
    secret TEXT COLLATE "C" NOT NULL,
    confirmed BIGINT NOT NULL,
    last_step BIGINT NOT NULL
);

CREATE TABLE IF NOT EXISTS auth_recovery_codes (
    user_id TEXT COLLATE "C" NOT NULL REFERENCES auth_second_factors (user_id) ON DELETE CASCADE,
    code_hash TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (user_id, code_hash)
);

CREATE TABLE IF NOT EXISTS auth_passkeys (
    id TEXT COLLATE "C" PRIMARY KEY,
    user_id TEXT COLLATE "C" NOT NULL REFERENCES auth_users (id) ON DELETE CASCADE,
    credential_id TEXT COLLATE "C" NOT NULL UNIQUE,
    name TEXT COLLATE "C" NOT NULL,
    credential TEXT COLLATE "C" NOT NULL,
    created_at BIGINT NOT NULL,
    last_used_at BIGINT
);
CREATE INDEX IF NOT EXISTS auth_passkeys_by_user ON auth_passkeys (user_id);

CREATE TABLE IF NOT EXISTS auth_role_rules (
    role TEXT COLLATE "C" PRIMARY KEY
);

CREATE TABLE IF NOT EXISTS auth_audit_log (
    id TEXT COLLATE "C" PRIMARY KEY,
    at BIGINT NOT NULL,
    event TEXT COLLATE "C" NOT NULL,
    actor_id TEXT COLLATE "C",
    actor TEXT COLLATE "C",
    subject_id TEXT COLLATE "C",
    subject TEXT COLLATE "C",
    address TEXT COLLATE "C",
    detail TEXT COLLATE "C" NOT NULL
);
CREATE INDEX IF NOT EXISTS auth_audit_log_by_actor ON auth_audit_log (actor_id, id);
CREATE INDEX IF NOT EXISTS auth_audit_log_by_subject ON auth_audit_log (subject_id, id);

-- Written at every guess, and no loss if a crash empties it.
CREATE UNLOGGED TABLE IF NOT EXISTS auth_guess_buckets (
    name TEXT COLLATE "C" PRIMARY KEY,
    full_at BIGINT NOT NULL
);

CREATE TABLE IF NOT EXISTS auth_removed_users (
    id TEXT COLLATE "C" PRIMARY KEY,
    username TEXT COLLATE "C" NOT NULL,
    issuer TEXT COLLATE "C" NOT NULL,
    subject TEXT COLLATE "C" NOT NULL,
    removed_at BIGINT NOT NULL,
    UNIQUE (issuer, subject)
);
