-- The twin of ../sqlite/0003_accounts.sql, which has the comments.

CREATE TABLE users (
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

CREATE TABLE roles (
    name TEXT COLLATE "C" PRIMARY KEY,
    permissions TEXT COLLATE "C" NOT NULL,
    scope TEXT COLLATE "C" NOT NULL
);

CREATE TABLE user_roles (
    user_id TEXT COLLATE "C" NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    role TEXT COLLATE "C" NOT NULL,
    from_group BIGINT NOT NULL,
    PRIMARY KEY (user_id, role, from_group)
);

CREATE TABLE personal_tokens (
    id TEXT COLLATE "C" PRIMARY KEY,
    user_id TEXT COLLATE "C" NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    name TEXT COLLATE "C" NOT NULL,
    token_hash TEXT COLLATE "C" NOT NULL UNIQUE,
    permissions TEXT COLLATE "C" NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT,
    last_used_at BIGINT
);
CREATE INDEX personal_tokens_by_user ON personal_tokens (user_id);

CREATE TABLE invitations (
    token_hash TEXT COLLATE "C" PRIMARY KEY,
    user_id TEXT COLLATE "C" REFERENCES users (id) ON DELETE CASCADE,
    expires_at BIGINT NOT NULL
);
