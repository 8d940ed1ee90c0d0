-- The twin of ../sqlite/0007_tag_undos.sql, which has the comments.

CREATE TABLE tag_undos (
    id TEXT COLLATE "C" PRIMARY KEY,
    made_at BIGINT NOT NULL,
    steps TEXT COLLATE "C" NOT NULL
);
