-- One row for each quarter-hour of each next-hour forecast, per unit. `actual` is filled in when it arrives.
CREATE TABLE issued_forecasts (
  site_id INTEGER NOT NULL REFERENCES sites,
  time_ms INTEGER NOT NULL,
  name TEXT NOT NULL, -- the profile column
  issued_ms INTEGER NOT NULL,
  method TEXT NOT NULL,
  kind TEXT NOT NULL CHECK (kind IN ('load', 'pv', 'wind')),
  value REAL NOT NULL,
  low REAL NOT NULL,
  high REAL NOT NULL,
  day_ahead REAL NOT NULL,
  actual REAL,
  PRIMARY KEY (site_id, time_ms, name, issued_ms, method)
) STRICT, WITHOUT ROWID;

-- A study, never a record of what was dispatched.
CREATE TABLE replays (
  id INTEGER PRIMARY KEY,
  uid TEXT NOT NULL UNIQUE,
  site_id INTEGER NOT NULL REFERENCES sites,
  site_version_id INTEGER NOT NULL REFERENCES site_versions,
  kind TEXT NOT NULL CHECK (kind IN ('walkthrough', 'comparison')),
  from_day TEXT NOT NULL,
  to_day TEXT NOT NULL,
  scheme TEXT, -- NULL for a comparison
  gamma REAL NOT NULL,
  data TEXT NOT NULL, -- what was asked for: 'stored' or 'synthetic'
  is_synthetic INTEGER NOT NULL,
  created_ms INTEGER NOT NULL,
  result BLOB NOT NULL -- packed
) STRICT;
CREATE INDEX replays_by_site ON replays (site_id, kind);
