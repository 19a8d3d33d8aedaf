-- One dialect serves PostgreSQL and SQLite. Times are milliseconds since 1970; BYTEA columns hold protobuf messages.
-- A migration only adds, so that the release before it keeps working during a rollout.

CREATE TABLE portfolios (
    id TEXT PRIMARY KEY,
    summary BYTEA NOT NULL,
    is_temporary INTEGER NOT NULL,
    created_at BIGINT NOT NULL,
    uploaded_at BIGINT NOT NULL
);

CREATE TABLE studies (
    id TEXT PRIMARY KEY,
    request_id TEXT UNIQUE,
    name TEXT NOT NULL,
    spec BYTEA NOT NULL,
    portfolio_id TEXT REFERENCES portfolios (id),
    portfolio BYTEA,
    tariff_id TEXT,
    state INTEGER NOT NULL,
    revision BIGINT NOT NULL,
    trace_parent TEXT,
    created_at BIGINT NOT NULL,
    ended_at BIGINT,
    result BYTEA
);

CREATE INDEX studies_by_age ON studies (created_at, id);
CREATE INDEX studies_by_state ON studies (state);
CREATE INDEX studies_by_portfolio ON studies (portfolio_id);
CREATE INDEX studies_by_tariff ON studies (tariff_id);

-- This table is also the outbox: a queued step is sent once due_at has passed. A running one counts as lost by then.
CREATE TABLE steps (
    study_id TEXT NOT NULL REFERENCES studies (id) ON DELETE CASCADE,
    name TEXT NOT NULL,
    place INTEGER NOT NULL,
    service TEXT NOT NULL,
    method TEXT NOT NULL,
    depends_on TEXT NOT NULL,
    state INTEGER NOT NULL,
    attempt INTEGER NOT NULL,
    started_attempt INTEGER NOT NULL,
    starts INTEGER NOT NULL,
    ready_at BIGINT,
    due_at BIGINT,
    started_at BIGINT,
    ended_at BIGINT,
    failure BYTEA,
    request BYTEA,
    response BYTEA,
    PRIMARY KEY (study_id, name)
);

CREATE INDEX steps_due ON steps (state, due_at);

-- Updating its one row serialises the admission of studies, so that the backlog's limit holds across orchestrators.
CREATE TABLE admissions (total BIGINT NOT NULL);
INSERT INTO admissions VALUES (0);
