-- `user_id` has no foreign key in the first two, since the owner has no row in `users`.
CREATE TABLE second_factors (
    user_id   TEXT PRIMARY KEY,
    secret    TEXT NOT NULL,   -- Base32
    confirmed BIGINT NOT NULL,
    last_step BIGINT NOT NULL  -- of the last code used; only later ones work
);

CREATE TABLE recovery_codes (
    user_id   TEXT NOT NULL REFERENCES second_factors (user_id) ON DELETE CASCADE,
    code_hash TEXT NOT NULL,
    PRIMARY KEY (user_id, code_hash)
);

CREATE TABLE passkeys (
    id            TEXT PRIMARY KEY,
    user_id       TEXT NOT NULL REFERENCES users (id) ON DELETE CASCADE,
    credential_id TEXT NOT NULL UNIQUE, -- hex
    name          TEXT NOT NULL,
    credential    TEXT NOT NULL,        -- webauthn-rs's JSON: the public key and the counter
    created_at    BIGINT NOT NULL,
    last_used_at  BIGINT
);
CREATE INDEX passkeys_by_user ON passkeys (user_id);

-- The roles, built in or not, that hold only with a second factor.
CREATE TABLE role_rules (
    role TEXT PRIMARY KEY
);

-- Names are copied in, so that an entry still reads well once the user is gone.
CREATE TABLE audit_log (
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
CREATE INDEX audit_log_by_actor ON audit_log (actor_id, id);
CREATE INDEX audit_log_by_subject ON audit_log (subject_id, id);

-- The guess limiter's buckets, when replicas share them through the database.
CREATE TABLE guess_buckets (
    name    TEXT PRIMARY KEY,
    full_at BIGINT NOT NULL
);
