-- The upload that holds a study's offers. Like its portfolio, it is kept for as long as the study is.
ALTER TABLE studies ADD COLUMN offers_id TEXT;
CREATE INDEX studies_by_offers ON studies (offers_id);
