-- "LOBE", which tells a store from other SQLite files.
PRAGMA application_id = 1280262725;

CREATE TABLE setups (
    id INTEGER PRIMARY KEY,
    machine TEXT NOT NULL,
    tool INTEGER NOT NULL,
    assembly TEXT NOT NULL,
    material TEXT NOT NULL,
    UNIQUE (machine, tool, assembly, material)
) STRICT;

-- Ids rise in the order of storing. Times cannot give that order, since each replay counts from zero.
CREATE TABLE samples (
    id INTEGER PRIMARY KEY,
    setup INTEGER NOT NULL REFERENCES setups,
    t_start REAL,
    t_end REAL,
    rpm REAL NOT NULL,
    measured_rpm REAL,
    ap_mm REAL NOT NULL,
    ae_mm REAL NOT NULL,
    direction TEXT NOT NULL CHECK (direction IN ('climb', 'conventional', 'slot', 'mixed')),
    entry_deg REAL NOT NULL,
    exit_deg REAL NOT NULL,
    feed_angle_deg REAL NOT NULL,
    feed REAL,
    label TEXT NOT NULL CHECK (label IN ('stable', 'unstable')),
    chatter_hz REAL,
    x REAL,
    y REAL,
    z REAL,
    line INTEGER,
    pace REAL,
    import INTEGER,
    import_key TEXT
) STRICT;

CREATE INDEX samples_of_setup ON samples (setup);
CREATE UNIQUE INDEX imported_once ON samples (setup, import_key) WHERE import_key IS NOT NULL;

-- Samples that learning passes over: those from `first` to `last`, of one set-up or of all.
CREATE TABLE exclusions (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    setup INTEGER REFERENCES setups,
    first INTEGER NOT NULL,
    last INTEGER NOT NULL,
    reason TEXT NOT NULL
) STRICT;

CREATE TABLE residuals (
    sample INTEGER PRIMARY KEY REFERENCES samples,
    axes TEXT NOT NULL,
    bands BLOB NOT NULL
) STRICT;

CREATE TABLE alarms (
    id INTEGER PRIMARY KEY,
    machine TEXT NOT NULL,
    t_raised REAL NOT NULL,
    t_cleared REAL,
    kind TEXT NOT NULL,
    tool INTEGER,
    rpm REAL,
    chatter_hz REAL,
    advice_rpm REAL,
    message TEXT NOT NULL,
    x REAL,
    y REAL,
    z REAL,
    line INTEGER
) STRICT;
