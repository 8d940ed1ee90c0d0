-- Shown while a thumbnail loads: three colours in hex, end to end. NULL is not known yet; empty is not to be had.
ALTER TABLE images ADD COLUMN colours TEXT;

CREATE INDEX images_uncoloured ON images (seq) WHERE colours IS NULL;
