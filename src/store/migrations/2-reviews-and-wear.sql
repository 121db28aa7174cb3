-- Alarms with one cause are shown as one entry. Acknowledging closes it: its rows get the last one's id as `entry`.
ALTER TABLE alarms ADD COLUMN cause TEXT NOT NULL DEFAULT '';
ALTER TABLE alarms ADD COLUMN entry INTEGER;
ALTER TABLE alarms ADD COLUMN t_acknowledged REAL;
ALTER TABLE alarms ADD COLUMN t_shelved_until REAL;
ALTER TABLE alarms ADD COLUMN is_false INTEGER NOT NULL DEFAULT 0;
ALTER TABLE alarms ADD COLUMN spectrum TEXT;
UPDATE alarms SET cause = kind, entry = id, t_acknowledged = t_raised;
CREATE INDEX false_alarms ON alarms (id) WHERE is_false;

-- A sample that chattered names its alarm, and keeps its frequency for the day that a correction is taken back.
ALTER TABLE samples ADD COLUMN alarm INTEGER REFERENCES alarms;
ALTER TABLE samples ADD COLUMN heard_hz REAL;
CREATE INDEX samples_of_alarm ON samples (alarm) WHERE alarm IS NOT NULL;

-- Running totals, as a measure of wear.
CREATE TABLE wear (
    setup INTEGER PRIMARY KEY REFERENCES setups,
    cutting_s REAL NOT NULL,
    work_j REAL NOT NULL
) STRICT;
