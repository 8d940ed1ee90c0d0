-- The twin of ../sqlite/0002_library.sql, which has the comments.

CREATE TABLE images (
    seq BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    id TEXT COLLATE "C" NOT NULL UNIQUE,
    filename TEXT COLLATE "C" NOT NULL,
    folded_name TEXT COLLATE "C" NOT NULL,
    mime_type TEXT COLLATE "C" NOT NULL,
    width BIGINT NOT NULL,
    height BIGINT NOT NULL,
    animated BIGINT NOT NULL,
    size_bytes BIGINT NOT NULL,
    sha256 TEXT COLLATE "C" NOT NULL,
    created_at BIGINT NOT NULL,
    deleted_at BIGINT
);

CREATE INDEX images_by_date ON images (created_at, id) WHERE deleted_at IS NULL;
CREATE INDEX images_by_name ON images (folded_name, id) WHERE deleted_at IS NULL;
CREATE INDEX images_by_size ON images (size_bytes, id) WHERE deleted_at IS NULL;
CREATE INDEX images_in_trash ON images (deleted_at, id) WHERE deleted_at IS NOT NULL;
CREATE INDEX images_by_hash ON images (sha256);

CREATE TABLE image_tags (
    image BIGINT NOT NULL REFERENCES images (seq) ON DELETE CASCADE,
    tag TEXT COLLATE "C" NOT NULL,
    PRIMARY KEY (image, tag)
);

CREATE INDEX image_tags_by_tag ON image_tags (tag, image);

CREATE TABLE loose_files (
    image_id TEXT COLLATE "C" PRIMARY KEY,
    mime_type TEXT COLLATE "C" NOT NULL,
    remove_after BIGINT NOT NULL
);

CREATE TABLE library_revision (revision BIGINT NOT NULL);
INSERT INTO library_revision VALUES (0);
