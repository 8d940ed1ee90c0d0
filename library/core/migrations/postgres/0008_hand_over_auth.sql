-- The twin of ../sqlite/0008_hand_over_auth.sql, which has the comments.

ALTER TABLE instance_values RENAME TO auth_values;
ALTER TABLE revoked_tokens RENAME TO auth_revoked_tokens;
ALTER TABLE sessions RENAME TO auth_sessions;
ALTER TABLE users RENAME TO auth_users;
ALTER TABLE roles RENAME TO auth_roles;
ALTER TABLE user_roles RENAME TO auth_user_roles;
ALTER TABLE personal_tokens RENAME TO auth_personal_tokens;
ALTER TABLE invitations RENAME TO auth_invitations;
ALTER TABLE second_factors RENAME TO auth_second_factors;
ALTER TABLE recovery_codes RENAME TO auth_recovery_codes;
ALTER TABLE passkeys RENAME TO auth_passkeys;
ALTER TABLE role_rules RENAME TO auth_role_rules;
ALTER TABLE audit_log RENAME TO auth_audit_log;
ALTER TABLE guess_buckets RENAME TO auth_guess_buckets;
ALTER TABLE removed_users RENAME TO auth_removed_users;

DROP INDEX revoked_tokens_by_time;
DROP INDEX sessions_by_subject;
DROP INDEX sessions_by_expiry;
DROP INDEX personal_tokens_by_user;
DROP INDEX passkeys_by_user;
DROP INDEX audit_log_by_actor;
DROP INDEX audit_log_by_subject;
