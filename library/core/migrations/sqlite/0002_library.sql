-- Text is compared byte by byte throughout, which tag prefixes and cursors rely on.

CREATE TABLE images (
    -- For joins only. Its gaps would tell of hidden images, so it never leaves the server.
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    filename TEXT NOT NULL,
    -- The file name as it is searched and sorted: lower case, in NFC.
    folded_name TEXT NOT NULL,
    mime_type TEXT NOT NULL,
    -- Upright, as is the height.
    width BIGINT NOT NULL,
    height BIGINT NOT NULL,
    -- 1 or 0.
    animated BIGINT NOT NULL,
    size_bytes BIGINT NOT NULL,
    -- Not unique: whoever cannot see an image may upload its bytes again.
    sha256 TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    -- Set while the image is in the trash.
    deleted_at BIGINT
);

CREATE INDEX images_by_date ON images (created_at, id) WHERE deleted_at IS NULL;
CREATE INDEX images_by_name ON images (folded_name, id) WHERE deleted_at IS NULL;
CREATE INDEX images_by_size ON images (size_bytes, id) WHERE deleted_at IS NULL;
CREATE INDEX images_in_trash ON images (deleted_at, id) WHERE deleted_at IS NOT NULL;
CREATE INDEX images_by_hash ON images (sha256);

CREATE TABLE image_tags (
    image BIGINT NOT NULL REFERENCES images (seq) ON DELETE CASCADE,
    tag TEXT NOT NULL,
    PRIMARY KEY (image, tag)
) WITHOUT ROWID;

CREATE INDEX image_tags_by_tag ON image_tags (tag, image);

-- Stored files that no image owns: those of an upload under way, or of an image deleted for good.
-- Only what is listed here is ever removed from storage.
CREATE TABLE loose_files (
    image_id TEXT PRIMARY KEY,
    mime_type TEXT NOT NULL,
    remove_after BIGINT NOT NULL
) WITHOUT ROWID;

-- One row, which every change to the library updates first, so that changes take turns.
CREATE TABLE library_revision (revision BIGINT NOT NULL);
INSERT INTO library_revision VALUES (0);
