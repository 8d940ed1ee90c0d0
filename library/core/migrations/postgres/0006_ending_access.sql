-- The twin of ../sqlite/0006_ending_access.sql, which has the comments.

ALTER TABLE personal_tokens ADD COLUMN by_second_factor BIGINT NOT NULL DEFAULT 0;
ALTER TABLE invitations ADD COLUMN by_second_factor BIGINT NOT NULL DEFAULT 0;
ALTER TABLE invitations ADD COLUMN made_by TEXT COLLATE "C";

UPDATE personal_tokens SET by_second_factor = 1
WHERE EXISTS (
    SELECT 1 FROM passkeys
    WHERE passkeys.user_id = personal_tokens.user_id AND passkeys.created_at <= personal_tokens.created_at
) OR (
    user_id IN (SELECT user_id FROM second_factors WHERE confirmed = 1) AND NOT EXISTS (
        SELECT 1 FROM audit_log
        WHERE actor_id = personal_tokens.user_id AND event = 'factor_added' AND detail = 'Authenticator app'
          AND at > personal_tokens.created_at
    )
);

UPDATE invitations SET by_second_factor = 1, made_by = (
    SELECT actor_id FROM audit_log
    WHERE subject_id = invitations.user_id AND event IN ('user_added', 'link_made')
    ORDER BY id DESC LIMIT 1
);

CREATE TABLE removed_users (
    id TEXT COLLATE "C" PRIMARY KEY,
    username TEXT COLLATE "C" NOT NULL,
    issuer TEXT COLLATE "C" NOT NULL,
    subject TEXT COLLATE "C" NOT NULL,
    removed_at BIGINT NOT NULL,
    UNIQUE (issuer, subject)
);

INSERT INTO instance_values (name, value)
SELECT 'redis_sessions_unlisted', '' FROM instance_values WHERE name = 'instance_id';
