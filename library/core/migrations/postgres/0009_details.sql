-- The twin of ../sqlite/0009_details.sql, which has the comments.

ALTER TABLE images
    ADD COLUMN taken_at TEXT COLLATE "C",
    ADD COLUMN caption TEXT COLLATE "C",
    ADD COLUMN camera TEXT COLLATE "C";

CREATE INDEX images_unread ON images (seq) WHERE camera IS NULL;

CREATE TABLE removed_tags (
    image BIGINT NOT NULL REFERENCES images (seq) ON DELETE CASCADE,
    tag TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (image, tag)
);

CREATE TABLE old_scopes (scope TEXT COLLATE "C" NOT NULL);
INSERT INTO old_scopes SELECT DISTINCT scope FROM auth_roles;
