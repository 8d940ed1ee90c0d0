-- What a provider or a proxy last said of someone, for an admin who wonders why they have no role.
ALTER TABLE auth_users ADD COLUMN claim_names TEXT; -- a JSON list
ALTER TABLE auth_users ADD COLUMN vouched_at BIGINT;
