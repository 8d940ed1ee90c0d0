-- What the sign-in that made a token or a link had proved: 1 for a second factor.
ALTER TABLE personal_tokens ADD COLUMN by_second_factor BIGINT NOT NULL DEFAULT 0;
ALTER TABLE invitations ADD COLUMN by_second_factor BIGINT NOT NULL DEFAULT 0;
-- The admin who made a link; null for the host. There is no foreign key, since that admin may be gone already.
ALTER TABLE invitations ADD COLUMN made_by TEXT;

-- Earlier ones noted neither. A token is believed if its owner had a factor when it was made.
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

-- The audit log knows who made a link.
UPDATE invitations SET by_second_factor = 1, made_by = (
    SELECT actor_id FROM audit_log
    WHERE subject_id = invitations.user_id AND event IN ('user_added', 'link_made')
    ORDER BY id DESC LIMIT 1
);

-- People of an OIDC provider whom an admin removed. Without this, their next request would make their account again.
CREATE TABLE removed_users (
    id         TEXT PRIMARY KEY,
    username   TEXT NOT NULL,
    issuer     TEXT NOT NULL,
    subject    TEXT NOT NULL,
    removed_at BIGINT NOT NULL,
    UNIQUE (issuer, subject)
);

-- A session in Redis now needs a row in `sessions` too. Those that an earlier Picket left there get one, once.
INSERT INTO instance_values (name, value)
SELECT 'redis_sessions_unlisted', '' FROM instance_values WHERE name = 'instance_id';
