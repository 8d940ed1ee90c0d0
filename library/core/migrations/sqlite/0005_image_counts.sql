-- How many images outside the trash have each tag, within each of the scopes that most callers have.
-- The empty tag stands for all images. It follows from the other tables, and changes along with them.
CREATE TABLE image_counts (
    scope TEXT NOT NULL,
    tag TEXT NOT NULL,
    images BIGINT NOT NULL,
    PRIMARY KEY (scope, tag)
) WITHOUT ROWID;

CREATE INDEX image_counts_at_zero ON image_counts (images) WHERE images = 0;

WITH within_scope (scope, seq) AS (
    SELECT '', seq FROM images WHERE deleted_at IS NULL
    UNION ALL
    SELECT '-private', seq FROM images
    WHERE deleted_at IS NULL AND seq NOT IN (SELECT image FROM image_tags WHERE tag = 'private')
)
INSERT INTO image_counts (scope, tag, images)
SELECT scope, '', COUNT(*) FROM within_scope GROUP BY scope
UNION ALL
SELECT scope, tag, COUNT(*) FROM within_scope JOIN image_tags ON image = seq GROUP BY scope, tag;
