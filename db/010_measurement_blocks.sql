-- `measurements` now holds only each site's latest arrivals. They are then sealed into blocks, and never in both.
-- A trigger cannot look into a block, so the code that stores values counts their times.
DROP TRIGGER count_measured_time;

-- Up to 256 channels of one site and quantity, which share their blocks.
CREATE TABLE channel_groups (
  id INTEGER PRIMARY KEY,
  site_id INTEGER NOT NULL REFERENCES sites,
  quantity TEXT NOT NULL,
  sealed_to_ms INTEGER, -- no block holds a later time
  thinned_to_ms INTEGER, -- no value from this time on has been thinned
  names TEXT NOT NULL -- JSON list, which only grows: a block names a channel by its place here
) STRICT;
CREATE INDEX channel_groups_by_site ON channel_groups (site_id);

-- The blocks of a group never overlap in time.
CREATE TABLE measurement_blocks (
  id INTEGER PRIMARY KEY,
  group_id INTEGER NOT NULL REFERENCES channel_groups,
  first_ms INTEGER NOT NULL,
  last_ms INTEGER NOT NULL,
  value_count INTEGER NOT NULL,
  bytes INTEGER NOT NULL,
  raw_from_ms INTEGER, -- thinning has yet to look at the values from this time on; NULL if at none
  block BLOB NOT NULL -- see src/main/store/measurements/block.ts
) STRICT;
CREATE INDEX blocks_by_time ON measurement_blocks (group_id, last_ms, first_ms, value_count, bytes, raw_from_ms);
CREATE INDEX blocks_to_thin ON measurement_blocks (raw_from_ms) WHERE raw_from_ms IS NOT NULL;

-- Each channel's newest sealed value, and its newest good one, in the format of a block.
CREATE TABLE newest_measurements (
  group_id INTEGER PRIMARY KEY REFERENCES channel_groups,
  of_any BLOB NOT NULL,
  of_good BLOB NOT NULL -- empty if all of those are good
) STRICT;
