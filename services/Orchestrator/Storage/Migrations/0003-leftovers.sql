-- Temporary uploads of this content that still await their study. While one does, no deletion frees it.
ALTER TABLE portfolios ADD COLUMN awaited_studies INTEGER NOT NULL DEFAULT 0;

-- Blobs that may have lost their last user. They are deleted at due_at, unless something uses them by then.
CREATE TABLE leftovers (
    kind INTEGER NOT NULL,
    id TEXT NOT NULL,
    due_at BIGINT NOT NULL,
    PRIMARY KEY (kind, id)
);

CREATE INDEX studies_by_end ON studies (ended_at);
