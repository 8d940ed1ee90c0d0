-- The twin of ../sqlite/0001_auth.sql, which has the comments.
-- Text is `COLLATE "C"` throughout, so that it compares byte by byte, as in SQLite.

CREATE TABLE instance_values (
    name TEXT COLLATE "C" PRIMARY KEY,
    value TEXT COLLATE "C" NOT NULL
);

CREATE TABLE revoked_tokens (
    token_hash TEXT COLLATE "C" PRIMARY KEY,
    revoked_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX revoked_tokens_by_time ON revoked_tokens (revoked_at);

CREATE TABLE sessions (
    token_hash TEXT COLLATE "C" PRIMARY KEY,
    subject TEXT COLLATE "C" NOT NULL,
    expires_at BIGINT NOT NULL,
    record TEXT COLLATE "C" NOT NULL
);
CREATE INDEX sessions_by_subject ON sessions (subject);
CREATE INDEX sessions_by_expiry ON sessions (expires_at);
