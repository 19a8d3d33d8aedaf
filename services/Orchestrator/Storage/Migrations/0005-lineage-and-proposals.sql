-- The study that this one is a change of, which may be deleted first; and a StudySource.
ALTER TABLE studies ADD COLUMN parent_id TEXT;
ALTER TABLE studies ADD COLUMN source BYTEA;

-- Publications that await approval. `entry` is a TariffVersion without its number. A decision deletes the row.
CREATE TABLE proposals (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    entry BYTEA NOT NULL,
    request_id TEXT UNIQUE,
    created_at BIGINT NOT NULL
);
