-- A device that is out until further notice. `to_ms` is set when it returns to service.
CREATE TABLE outages (
  id INTEGER PRIMARY KEY,
  uid TEXT NOT NULL UNIQUE,
  site_id INTEGER NOT NULL REFERENCES sites,
  device TEXT NOT NULL,
  from_ms INTEGER NOT NULL,
  to_ms INTEGER,
  operator TEXT,
  note TEXT NOT NULL
) STRICT;
CREATE UNIQUE INDEX one_standing_outage ON outages (site_id, device) WHERE to_ms IS NULL;
CREATE INDEX outages_by_site ON outages (site_id);

-- The outages that a schedule allows for, up to the end of its day. It is stale once they are others.
ALTER TABLE schedules ADD COLUMN outages TEXT; -- NULL for none
ALTER TABLE schedules ADD COLUMN day_end_ms INTEGER; -- NULL in older rows, where `end_ms` stands in
