-- The twin of ../sqlite/0011_sharing.sql, which has the comments.

ALTER TABLE images
    ADD COLUMN uploader_id TEXT COLLATE "C",
    ADD COLUMN uploader_name TEXT COLLATE "C";

CREATE TABLE links (
    id TEXT COLLATE "C" PRIMARY KEY,
    token TEXT COLLATE "C" NOT NULL UNIQUE,
    maker_id TEXT COLLATE "C" NOT NULL,
    created_at BIGINT NOT NULL,
    terms TEXT COLLATE "C" NOT NULL,
    last_opened_at BIGINT,
    uploads BIGINT NOT NULL,
    uploaded_bytes BIGINT NOT NULL
);

CREATE TABLE link_images (
    image BIGINT NOT NULL REFERENCES images (seq) ON DELETE CASCADE,
    link TEXT COLLATE "C" NOT NULL REFERENCES links (id) ON DELETE CASCADE,
    PRIMARY KEY (image, link)
);

CREATE INDEX link_images_by_link ON link_images (link);
