-- Temporary uploads of this content that no study has yet come for. While there is one, deleting a study does not free it.
ALTER TABLE portfolios ADD COLUMN awaited_studies INTEGER NOT NULL DEFAULT 0;

-- Blobs that may have lost their last user. Once due_at has passed they are deleted, unless something uses them by then.
CREATE TABLE leftovers (
    kind INTEGER NOT NULL,
    id TEXT NOT NULL,
    due_at BIGINT NOT NULL,
    PRIMARY KEY (kind, id)
);

CREATE INDEX studies_by_end ON studies (ended_at);
