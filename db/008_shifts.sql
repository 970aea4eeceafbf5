-- JSON: the condition at its worst, while the alarm stands and has since eased.
ALTER TABLE alarms ADD COLUMN worst TEXT;
-- Why a record ended although its cause was not seen to go.
ALTER TABLE alarms ADD COLUMN ending TEXT CHECK (ending IN ('escalated', 'unmeasured'));

-- The shelves in force. The audit trail has those that have ended.
CREATE TABLE alarm_shelves (
  site_id INTEGER NOT NULL REFERENCES sites,
  cause TEXT NOT NULL,
  alarm_id INTEGER NOT NULL REFERENCES alarms,
  priority TEXT NOT NULL, -- a more urgent one ends the shelf
  operator TEXT NOT NULL,
  reason TEXT NOT NULL,
  until_ms INTEGER NOT NULL,
  PRIMARY KEY (site_id, cause)
) STRICT, WITHOUT ROWID;

-- The times when nothing was watching any site of the data folder.
CREATE TABLE operation_gaps (
  id INTEGER PRIMARY KEY,
  from_ms INTEGER NOT NULL,
  to_ms INTEGER NOT NULL,
  cause TEXT NOT NULL CHECK (cause IN ('stopped', 'crashed', 'slept', 'restored'))
) STRICT;
CREATE INDEX operation_gaps_by_end ON operation_gaps (to_ms);

CREATE TABLE handover_notes (
  id INTEGER PRIMARY KEY,
  site_id INTEGER NOT NULL REFERENCES sites,
  shift_from_ms INTEGER NOT NULL,
  shift_to_ms INTEGER NOT NULL,
  operator TEXT NOT NULL,
  note TEXT NOT NULL,
  signed_ms INTEGER NOT NULL
) STRICT;
CREATE INDEX handover_notes_by_shift ON handover_notes (site_id, shift_to_ms);

CREATE TRIGGER handover_notes_stay BEFORE DELETE ON handover_notes
BEGIN SELECT RAISE(ABORT, 'A handover note cannot be removed.'); END;
CREATE TRIGGER handover_notes_keep_words BEFORE UPDATE ON handover_notes
BEGIN SELECT RAISE(ABORT, 'A handover note cannot be changed.'); END;
