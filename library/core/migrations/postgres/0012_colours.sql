-- The twin of ../sqlite/0012_colours.sql, which has the comments.

ALTER TABLE images ADD COLUMN colours TEXT COLLATE "C";

CREATE INDEX images_uncoloured ON images (seq) WHERE colours IS NULL;
