-- How to take back a recent change to the tags of many images.
CREATE TABLE tag_undos (
    id      TEXT PRIMARY KEY,
    made_at BIGINT NOT NULL,
    steps   TEXT NOT NULL -- JSON
);
