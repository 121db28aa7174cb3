-- A sample may be a corner, a ramp or a crescent. These are NULL in older and imported ones, which were steady.

-- The geometric part of the mean directional matrix, in machine axes.
ALTER TABLE samples ADD COLUMN mxx_mm REAL;
ALTER TABLE samples ADD COLUMN mxy_mm REAL;
ALTER TABLE samples ADD COLUMN myy_mm REAL;
-- The ranges of its trace, the depth and the width, with the error bounds.
ALTER TABLE samples ADD COLUMN trace_min_mm REAL;
ALTER TABLE samples ADD COLUMN trace_max_mm REAL;
ALTER TABLE samples ADD COLUMN ap_min_mm REAL;
ALTER TABLE samples ADD COLUMN ap_max_mm REAL;
ALTER TABLE samples ADD COLUMN ae_min_mm REAL;
ALTER TABLE samples ADD COLUMN ae_max_mm REAL;
ALTER TABLE samples ADD COLUMN path_error_mm REAL;
ALTER TABLE samples ADD COLUMN held_s REAL;
ALTER TABLE samples ADD COLUMN is_reversed INTEGER;

-- Learning passes over these. The samples of a false alarm are not known to be stable, whatever their label says.
CREATE VIEW judged_samples AS SELECT *,
    EXISTS (SELECT 1 FROM alarms WHERE alarms.id = alarm AND is_false) OR EXISTS (
        SELECT 1 FROM exclusions
        WHERE samples.id BETWEEN first AND last AND coalesce(exclusions.setup, samples.setup) = samples.setup
    ) AS is_excluded
    FROM samples;
UPDATE samples SET unsent = unsent + 1 WHERE alarm IN (SELECT id FROM alarms WHERE is_false);

-- Advice may come after its alarm.
CREATE TRIGGER advised_alarms AFTER UPDATE OF advice_rpm, message ON alarms
    BEGIN UPDATE alarms SET unsent = unsent + 1 WHERE rowid = new.rowid; END;
