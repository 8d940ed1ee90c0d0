-- Searching, sorting and counting are done in memory.
DROP TABLE image_counts;
DROP INDEX images_by_date;
DROP INDEX images_by_name;
DROP INDEX images_by_size;
DROP INDEX image_tags_by_tag;

-- The revision at which each image last changed, from which each server brings its index up to date.
-- A row outlives its image, since that is how the servers learn that the image has gone.
CREATE TABLE image_changes (
    image INTEGER PRIMARY KEY,
    revision BIGINT NOT NULL
);

CREATE INDEX image_changes_by_revision ON image_changes (revision);
