-- Times are milliseconds since 1970 UTC; a day is YYYY-MM-DD in the site's zone.
-- A uid names a record across data folders. A packed blob is JSON, deflated.

CREATE TABLE sites (
  id INTEGER PRIMARY KEY,
  uid TEXT NOT NULL UNIQUE,
  is_example INTEGER NOT NULL DEFAULT 0,
  is_archived INTEGER NOT NULL DEFAULT 0,
  auto_apply INTEGER NOT NULL DEFAULT 0,
  created_ms INTEGER NOT NULL
) STRICT;

CREATE TABLE site_versions (
  id INTEGER PRIMARY KEY,
  uid TEXT NOT NULL UNIQUE,
  site_id INTEGER NOT NULL REFERENCES sites,
  version INTEGER NOT NULL,
  name TEXT NOT NULL,
  time_zone TEXT NOT NULL,
  currency TEXT NOT NULL,
  digest TEXT NOT NULL,
  operator TEXT,
  note TEXT NOT NULL,
  created_ms INTEGER NOT NULL,
  site BLOB NOT NULL, -- packed
  UNIQUE (site_id, version)
) STRICT;

CREATE TABLE profiles (
  id INTEGER PRIMARY KEY,
  uid TEXT NOT NULL UNIQUE,
  site_id INTEGER NOT NULL REFERENCES sites,
  kind TEXT NOT NULL CHECK (kind IN ('forecast', 'actuals')),
  name TEXT NOT NULL,
  is_synthetic INTEGER NOT NULL,
  start_ms INTEGER NOT NULL,
  end_ms INTEGER NOT NULL,
  step_minutes REAL NOT NULL,
  columns TEXT NOT NULL, -- JSON list of names
  digest TEXT NOT NULL,
  created_ms INTEGER NOT NULL,
  samples BLOB NOT NULL -- deflated little-endian doubles, one column after another
) STRICT;
CREATE INDEX profiles_by_site ON profiles (site_id, kind, created_ms);
CREATE INDEX profiles_by_digest ON profiles (site_id, kind, digest);

-- The whole days that each profile holds. Equal digests mean equal values on that day.
CREATE TABLE profile_days (
  site_id INTEGER NOT NULL REFERENCES sites,
  kind TEXT NOT NULL,
  day TEXT NOT NULL,
  profile_id INTEGER NOT NULL REFERENCES profiles,
  digest TEXT NOT NULL,
  PRIMARY KEY (site_id, kind, day, profile_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE schedules (
  id INTEGER PRIMARY KEY,
  uid TEXT NOT NULL UNIQUE,
  site_id INTEGER NOT NULL REFERENCES sites,
  site_version_id INTEGER NOT NULL REFERENCES site_versions,
  forecast_id INTEGER NOT NULL REFERENCES profiles,
  parent_id INTEGER REFERENCES schedules,
  continues_parent INTEGER NOT NULL, -- it covers part of the day, and the parent covers the rest
  day TEXT NOT NULL,
  version INTEGER NOT NULL,
  kind TEXT NOT NULL CHECK (kind IN ('plan', 'revision', 'correction', 'rerun')),
  state TEXT NOT NULL CHECK (state IN ('proposed', 'active', 'rejected', 'superseded')),
  status TEXT NOT NULL CHECK (status IN ('optimal', 'feasible', 'violated')),
  solver TEXT NOT NULL,
  step_minutes INTEGER NOT NULL,
  start_ms INTEGER NOT NULL,
  end_ms INTEGER NOT NULL,
  cost REAL NOT NULL,
  day_cost REAL NOT NULL, -- with the periods kept from the parent
  objective REAL NOT NULL,
  gap REAL,
  cause TEXT, -- JSON {en, zh}
  created_ms INTEGER NOT NULL,
  UNIQUE (site_id, day, version)
) STRICT;
CREATE UNIQUE INDEX one_active_schedule ON schedules (site_id, day) WHERE state = 'active';
CREATE INDEX proposed_schedules ON schedules (site_id, day) WHERE state = 'proposed';

-- Apart from schedules, so that lists read few pages. Every column is packed.
CREATE TABLE schedule_contents (
  schedule_id INTEGER PRIMARY KEY REFERENCES schedules,
  inputs BLOB NOT NULL, -- {problem without its site, options, details}
  kept_periods BLOB NOT NULL, -- the parent's periods outside this schedule's span
  schedule BLOB NOT NULL, -- without its marginal prices
  marginal_prices BLOB
) STRICT;

CREATE TABLE decisions (
  id INTEGER PRIMARY KEY,
  schedule_id INTEGER NOT NULL UNIQUE REFERENCES schedules,
  verdict TEXT NOT NULL CHECK (verdict IN ('approved', 'rejected')),
  operator TEXT, -- NULL when the console decided on its own
  note TEXT NOT NULL,
  time_ms INTEGER NOT NULL
) STRICT;

CREATE TABLE alarms (
  id INTEGER PRIMARY KEY,
  site_id INTEGER NOT NULL REFERENCES sites,
  key TEXT NOT NULL,
  condition TEXT NOT NULL, -- JSON: kind, timing, priority, message, advice and figures
  raised_ms INTEGER NOT NULL,
  cleared_ms INTEGER,
  acknowledged_ms INTEGER,
  acknowledged_by TEXT,
  note TEXT
) STRICT;
CREATE UNIQUE INDEX one_standing_alarm ON alarms (site_id, key) WHERE cleared_ms IS NULL;
CREATE INDEX open_alarms ON alarms (site_id) WHERE cleared_ms IS NULL OR acknowledged_ms IS NULL;
CREATE INDEX alarms_by_time ON alarms (site_id, raised_ms);

CREATE TABLE audit (
  id INTEGER PRIMARY KEY,
  time_ms INTEGER NOT NULL,
  site_id INTEGER REFERENCES sites,
  schedule_id INTEGER REFERENCES schedules,
  action TEXT NOT NULL,
  operator TEXT,
  note TEXT NOT NULL,
  summary TEXT NOT NULL -- JSON {en, zh}
) STRICT;
CREATE INDEX audit_by_site ON audit (site_id);
CREATE INDEX audit_by_time ON audit (site_id, time_ms);

CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT, WITHOUT ROWID;

CREATE TRIGGER audit_keeps_entries BEFORE DELETE ON audit
BEGIN SELECT RAISE(ABORT, 'The audit trail is append-only.'); END;
CREATE TRIGGER audit_keeps_words BEFORE UPDATE ON audit
BEGIN SELECT RAISE(ABORT, 'The audit trail is append-only.'); END;
CREATE TRIGGER decisions_stay BEFORE DELETE ON decisions
BEGIN SELECT RAISE(ABORT, 'A decision cannot be removed.'); END;
CREATE TRIGGER decisions_keep_words BEFORE UPDATE ON decisions
BEGIN SELECT RAISE(ABORT, 'A decision cannot be changed.'); END;
