-- Time comes first in the key, because every query is for a span of time and a data folder holds few sites.
CREATE TABLE measurements (
  time_ms INTEGER NOT NULL,
  site_id INTEGER NOT NULL REFERENCES sites (id),
  quantity TEXT NOT NULL,
  name TEXT NOT NULL,
  span_ms INTEGER NOT NULL,
  value REAL,
  source TEXT NOT NULL,
  quality TEXT NOT NULL,
  received_ms INTEGER NOT NULL,
  PRIMARY KEY (time_ms, site_id, quantity, name)
) STRICT, WITHOUT ROWID;

-- Kept by a trigger, so that counting costs the same after ten years as after one day.
CREATE TABLE measurement_totals (distinct_times INTEGER NOT NULL) STRICT;
INSERT INTO measurement_totals VALUES (0);

CREATE TRIGGER count_measured_time AFTER INSERT ON measurements
WHEN (SELECT count(*) FROM (SELECT 1 FROM measurements WHERE time_ms = NEW.time_ms LIMIT 2)) = 1
BEGIN
  UPDATE measurement_totals SET distinct_times = distinct_times + 1;
END;

-- Each piece of the cycle's work, stored with its result, so that none is done twice.
CREATE TABLE live_runs (
  id INTEGER PRIMARY KEY,
  site_id INTEGER NOT NULL REFERENCES sites,
  kind TEXT NOT NULL CHECK (kind IN ('plan', 'cycle', 'forced')),
  key TEXT NOT NULL, -- a cycle's due time; a plan's day and inputs
  time_ms INTEGER NOT NULL, -- the moment planned or tested from
  outcome TEXT NOT NULL,
  deviation REAL,
  summary TEXT NOT NULL, -- JSON {en, zh}
  schedule_id INTEGER REFERENCES schedules,
  created_ms INTEGER NOT NULL
) STRICT;
CREATE UNIQUE INDEX one_live_run ON live_runs (site_id, kind, key) WHERE kind <> 'forced';
CREATE INDEX live_runs_by_site ON live_runs (site_id);

CREATE TABLE day_start_states (
  site_id INTEGER NOT NULL REFERENCES sites,
  day TEXT NOT NULL,
  state TEXT NOT NULL, -- JSON
  PRIMARY KEY (site_id, day)
) STRICT, WITHOUT ROWID;

-- The last reading of each name in the watched folder.
CREATE TABLE watched_files (
  id INTEGER PRIMARY KEY,
  site_id INTEGER NOT NULL REFERENCES sites,
  name TEXT NOT NULL,
  size INTEGER NOT NULL,
  modified_ms REAL NOT NULL,
  outcome TEXT NOT NULL CHECK (outcome IN ('measurements', 'forecast', 'rejected')),
  summary TEXT NOT NULL, -- JSON {en, zh}
  open_row_ms INTEGER, -- the time of a last row that had no line break, and so may have been cut short
  taken_ms INTEGER NOT NULL,
  UNIQUE (site_id, name)
) STRICT;
CREATE INDEX watched_files_by_site ON watched_files (site_id);

CREATE TABLE outbox_writes (
  schedule_id INTEGER PRIMARY KEY REFERENCES schedules,
  path TEXT NOT NULL,
  written_ms INTEGER NOT NULL
) STRICT;
