-- How a site's time-series files were last read, so that tomorrow's file needs no questions.
CREATE TABLE series_mappings (
  site_id INTEGER NOT NULL REFERENCES sites,
  kind TEXT NOT NULL CHECK (kind IN ('forecast', 'actuals')),
  layout TEXT NOT NULL, -- the file's headers
  stem TEXT NOT NULL, -- its name without digits
  mapping TEXT NOT NULL, -- JSON {settings, series}
  used_ms INTEGER NOT NULL,
  PRIMARY KEY (site_id, kind, layout, stem)
) STRICT;
