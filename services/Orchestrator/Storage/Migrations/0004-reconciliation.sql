-- The revision that the last reconciliation with the blob store made; 0 if there was none.
ALTER TABLE catalogue ADD COLUMN reconciled_revision BIGINT NOT NULL DEFAULT 0;
