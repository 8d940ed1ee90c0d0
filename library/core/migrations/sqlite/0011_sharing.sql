-- Who uploaded an image, and their name at that time. Older images are nobody's.
ALTER TABLE images ADD COLUMN uploader_id TEXT;
ALTER TABLE images ADD COLUMN uploader_name TEXT;

CREATE TABLE links (
    id TEXT PRIMARY KEY,
    -- Not hashed, since its maker can copy the address again.
    token TEXT NOT NULL UNIQUE,
    maker_id TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    -- JSON: all that was chosen for it.
    terms TEXT NOT NULL,
    last_opened_at BIGINT,
    uploads BIGINT NOT NULL,
    uploaded_bytes BIGINT NOT NULL
);

-- The images of a link that is not live.
CREATE TABLE link_images (
    image BIGINT NOT NULL REFERENCES images (seq) ON DELETE CASCADE,
    link TEXT NOT NULL REFERENCES links (id) ON DELETE CASCADE,
    PRIMARY KEY (image, link)
) WITHOUT ROWID;

CREATE INDEX link_images_by_link ON link_images (link);
