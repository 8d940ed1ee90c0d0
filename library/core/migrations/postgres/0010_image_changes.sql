-- The twin of ../sqlite/0010_image_changes.sql, which has the comments.

DROP TABLE image_counts;
DROP INDEX images_by_date;
DROP INDEX images_by_name;
DROP INDEX images_by_size;
DROP INDEX image_tags_by_tag;

CREATE TABLE image_changes (
    image BIGINT PRIMARY KEY,
    revision BIGINT NOT NULL
);

CREATE INDEX image_changes_by_revision ON image_changes (revision);
