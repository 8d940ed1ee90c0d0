-- In each of these, NULL is not known yet, and may be filled in. Empty is known to be absent, and stays so.

-- As the API gives it: the camera's own clock, with its offset where known.
ALTER TABLE images ADD COLUMN taken_at TEXT;
ALTER TABLE images ADD COLUMN caption TEXT;
-- JSON. While it is NULL, the original has not been read for its date either.
ALTER TABLE images ADD COLUMN camera TEXT;

CREATE INDEX images_unread ON images (seq) WHERE camera IS NULL;

-- Tags that an edit has taken from an image, so that sending its folder again does not bring them back.
CREATE TABLE removed_tags (
    image BIGINT NOT NULL REFERENCES images (seq) ON DELETE CASCADE,
    tag TEXT NOT NULL,
    PRIMARY KEY (image, tag)
) WITHOUT ROWID;

-- Scopes from when `taken:`, `text:` and `by:` began ordinary tags. The library quotes such words, and empties this.
CREATE TABLE old_scopes (scope TEXT NOT NULL);
INSERT INTO old_scopes SELECT DISTINCT scope FROM auth_roles;
