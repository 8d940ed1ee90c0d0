-- A local user has the two keys and, once they have chosen one, a password.
-- An OIDC user has an issuer and a subject instead, so no claim of theirs can match a local sign-in.
CREATE TABLE users (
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
CREATE TABLE roles (
    name        TEXT PRIMARY KEY,
    permissions TEXT NOT NULL, -- comma-separated
    scope       TEXT NOT NULL
);

CREATE TABLE user_roles (
    user_id    TEXT NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    role       TEXT NOT NULL,
    from_group BIGINT NOT NULL, -- 1 if mapped from an OIDC group, 0 if given by an admin
    PRIMARY KEY (user_id, role, from_group)
);

CREATE TABLE personal_tokens (
    id           TEXT PRIMARY KEY,
    user_id      TEXT NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    name         TEXT NOT NULL,
    token_hash   TEXT NOT NULL UNIQUE,
    permissions  TEXT NOT NULL, -- comma-separated
    created_at   BIGINT NOT NULL,
    expires_at   BIGINT,
    last_used_at BIGINT
);
CREATE INDEX personal_tokens_by_user ON personal_tokens (user_id);

-- One-time links. One without a user makes the first admin.
CREATE TABLE invitations (
    token_hash TEXT PRIMARY KEY,
    user_id    TEXT REFERENCES users (id) ON DELETE CASCADE,
    expires_at BIGINT NOT NULL
);
