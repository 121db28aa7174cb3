-- `uid` tells a row from one with the same id in another store, or in a restored copy of this one.
-- `unsent` counts the changes that the plant has not had.

ALTER TABLE samples ADD COLUMN uid INTEGER;
ALTER TABLE samples ADD COLUMN unsent INTEGER NOT NULL DEFAULT 1;
UPDATE samples SET uid = random();
CREATE INDEX unsent_samples ON samples (id) WHERE unsent > 0;
CREATE TRIGGER added_samples AFTER INSERT ON samples WHEN new.uid IS NULL
    BEGIN UPDATE samples SET uid = random() WHERE rowid = new.rowid; END;
CREATE TRIGGER changed_samples AFTER UPDATE OF label, chatter_hz ON samples
    BEGIN UPDATE samples SET unsent = unsent + 1 WHERE rowid = new.rowid; END;

ALTER TABLE alarms ADD COLUMN uid INTEGER;
ALTER TABLE alarms ADD COLUMN unsent INTEGER NOT NULL DEFAULT 1;
UPDATE alarms SET uid = random();
CREATE INDEX unsent_alarms ON alarms (id) WHERE unsent > 0;
CREATE TRIGGER added_alarms AFTER INSERT ON alarms WHEN new.uid IS NULL
    BEGIN UPDATE alarms SET uid = random() WHERE rowid = new.rowid; END;
CREATE TRIGGER changed_alarms AFTER UPDATE OF t_cleared, t_acknowledged, is_false ON alarms
    BEGIN UPDATE alarms SET unsent = unsent + 1 WHERE rowid = new.rowid; END;

ALTER TABLE wear ADD COLUMN uid INTEGER;
ALTER TABLE wear ADD COLUMN unsent INTEGER NOT NULL DEFAULT 1;
UPDATE wear SET uid = random();
CREATE TRIGGER added_wear AFTER INSERT ON wear WHEN new.uid IS NULL
    BEGIN UPDATE wear SET uid = random() WHERE rowid = new.rowid; END;
CREATE TRIGGER changed_wear AFTER UPDATE OF cutting_s ON wear
    BEGIN UPDATE wear SET unsent = unsent + 1 WHERE rowid = new.rowid; END;

CREATE TRIGGER excluded AFTER INSERT ON exclusions BEGIN
    UPDATE samples SET unsent = unsent + 1 WHERE id BETWEEN new.first AND new.last AND setup = coalesce(new.setup, setup);
END;
CREATE TRIGGER readmitted AFTER DELETE ON exclusions BEGIN
    UPDATE samples SET unsent = unsent + 1 WHERE id BETWEEN old.first AND old.last AND setup = coalesce(old.setup, setup);
END;

-- The machine that cut an adopted sample.
ALTER TABLE samples ADD COLUMN twin TEXT;

-- The plant counts this store's batches too. If the counts differ, one side has been restored or copied.
CREATE TABLE receipt (store INTEGER NOT NULL, batches INTEGER NOT NULL) STRICT;
INSERT INTO receipt VALUES (random(), 0);
