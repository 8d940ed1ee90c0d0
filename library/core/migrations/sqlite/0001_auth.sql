-- Times are Unix milliseconds.

-- Single values that belong to this installation, such as its id and the access key's hash.
CREATE TABLE instance_values (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

-- JWTs that were signed out, kept until they would have expired.
CREATE TABLE revoked_tokens (
    token_hash TEXT PRIMARY KEY,
    revoked_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX revoked_tokens_by_time ON revoked_tokens (revoked_at);

-- Cookie sessions, unless they are in Redis. `record` is the same JSON in both.
CREATE TABLE sessions (
    token_hash TEXT PRIMARY KEY,
    subject    TEXT NOT NULL,
    expires_at BIGINT NOT NULL,
    record     TEXT NOT NULL
);
CREATE INDEX sessions_by_subject ON sessions (subject);
CREATE INDEX sessions_by_expiry ON sessions (expires_at);
