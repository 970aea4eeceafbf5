-- The site comes first in the key, so that a query of one site's span does not pass over every other site's rows.
CREATE TABLE measurements_by_site (
  time_ms INTEGER NOT NULL,
  site_id INTEGER NOT NULL REFERENCES sites (id),
  quantity TEXT NOT NULL,
  name TEXT NOT NULL,
  span_ms INTEGER NOT NULL,
  value REAL,
  source TEXT NOT NULL,
  quality TEXT NOT NULL,
  received_ms INTEGER NOT NULL,
  PRIMARY KEY (site_id, time_ms, quantity, name)
) STRICT, WITHOUT ROWID;
INSERT INTO measurements_by_site SELECT * FROM measurements;
DROP TABLE measurements;
ALTER TABLE measurements_by_site RENAME TO measurements;

-- The other sites are looked at only for a site's first value of a time.
CREATE TRIGGER count_measured_time AFTER INSERT ON measurements
WHEN (SELECT count(*) FROM (SELECT 1 FROM measurements WHERE site_id = NEW.site_id AND time_ms = NEW.time_ms LIMIT 2)) = 1
  AND NOT EXISTS (
    SELECT 1 FROM measurements
    WHERE site_id IN (SELECT id FROM sites WHERE id <> NEW.site_id) AND time_ms = NEW.time_ms
  )
BEGIN
  UPDATE measurement_totals SET distinct_times = distinct_times + 1;
END;
