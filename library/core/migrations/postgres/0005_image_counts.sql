-- The twin of ../sqlite/0005_image_counts.sql, which has the comments.

CREATE TABLE image_counts (
    scope TEXT COLLATE "C" NOT NULL,
    tag TEXT COLLATE "C" NOT NULL,
    images BIGINT NOT NULL,
    PRIMARY KEY (scope, tag)
);

CREATE INDEX image_counts_at_zero ON image_counts (images) WHERE images = 0;
