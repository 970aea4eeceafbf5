-- Both are NULL unless the forecast was made here, from the site's history.
ALTER TABLE profiles ADD COLUMN origin TEXT; -- JSON: when it was issued, from what, and the operator's edits
ALTER TABLE profiles ADD COLUMN as_issued BLOB; -- packed: the unedited forecast, its intervals and the similar days

-- Where files overlap, the newest value counts.
CREATE TABLE weather (
  id INTEGER PRIMARY KEY,
  site_id INTEGER NOT NULL REFERENCES sites,
  name TEXT NOT NULL,
  start_ms INTEGER NOT NULL,
  end_ms INTEGER NOT NULL,
  step_minutes REAL NOT NULL,
  columns TEXT NOT NULL, -- JSON list of names
  digest TEXT NOT NULL,
  created_ms INTEGER NOT NULL,
  samples BLOB NOT NULL -- as in profiles
) STRICT;
CREATE INDEX weather_by_end ON weather (site_id, end_ms);

-- Set where the schedule took effect because nobody had approved one by midnight.
ALTER TABLE decisions ADD COLUMN fallback TEXT CHECK (fallback IN ('proposal', 'hold'));

ALTER TABLE replays ADD COLUMN days_from_history INTEGER NOT NULL DEFAULT 0;
