-- For a proposal to withdraw a version: its WithdrawTariffVersionRequest. `entry` is then that version.
ALTER TABLE proposals ADD COLUMN withdrawal BYTEA;
