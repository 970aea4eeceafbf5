-- Without a rowid, a row of over 1 kB, as a site with many devices has, took a whole page of 4 kB.
CREATE TABLE packed_quarters (
  site_id INTEGER NOT NULL REFERENCES sites,
  time_ms INTEGER NOT NULL,
  levels TEXT NOT NULL, -- JSON, per unit by profile column: load before shedding, power available before curtailment
  figures ANY NOT NULL, -- packed, or JSON in older rows: import, loss, load, voltages and each device's output
  PRIMARY KEY (site_id, time_ms)
) STRICT;
INSERT INTO packed_quarters SELECT * FROM estimated_quarters;
DROP TABLE estimated_quarters;
ALTER TABLE packed_quarters RENAME TO estimated_quarters;
