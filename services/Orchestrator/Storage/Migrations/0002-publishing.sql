-- Each name's history. A row is never deleted, and changes only when its version is withdrawn.
-- `entry` is a TariffVersion without its state. `request_hash` tells a retry from another use of its request_id.
CREATE TABLE tariff_versions (
    name TEXT NOT NULL,
    version INTEGER NOT NULL,
    entry BYTEA NOT NULL,
    request_id TEXT UNIQUE,
    request_hash TEXT NOT NULL,
    PRIMARY KEY (name, version)
);

-- Its one row counts the changes to all names. Updating it makes publishers take turns, across orchestrators.
CREATE TABLE catalogue (revision BIGINT NOT NULL);
INSERT INTO catalogue VALUES (0);
