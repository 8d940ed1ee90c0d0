CREATE TABLE notes (
    id BIGINT PRIMARY KEY,
    author TEXT NOT NULL,
    text TEXT NOT NULL
);
