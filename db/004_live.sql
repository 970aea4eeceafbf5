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
