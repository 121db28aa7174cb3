-- A row is known by its machine, and by its id and uid in that machine's store. So sending it again adds nothing.
CREATE SCHEMA IF NOT EXISTS lobewatch;

CREATE TABLE lobewatch.format (version integer NOT NULL);
INSERT INTO lobewatch.format VALUES (1);

CREATE TABLE lobewatch.receipts (store bigint PRIMARY KEY, batches bigint NOT NULL);

CREATE TABLE lobewatch.samples (
    machine text,
    id bigint,
    uid bigint,
    arrival bigint GENERATED ALWAYS AS IDENTITY,
    time timestamptz GENERATED ALWAYS AS (CASE WHEN t_start BETWEEN 1e9 AND 1e11 THEN to_timestamp(t_start) END) STORED,
    tool bigint,
    assembly text,
    material text,
    t_start double precision,
    t_end double precision,
    rpm double precision,
    measured_rpm double precision,
    ap_mm double precision,
    ae_mm double precision,
    direction text,
    entry_deg double precision,
    exit_deg double precision,
    feed_angle_deg double precision,
    feed double precision,
    label text,
    chatter_hz double precision,
    x double precision,
    y double precision,
    z double precision,
    line bigint,
    pace double precision,
    import bigint,
    twin text,
    axes text,
    bands bytea,
    is_excluded boolean,
    PRIMARY KEY (machine, id, uid)
);
CREATE INDEX ON lobewatch.samples (arrival);
CREATE INDEX ON lobewatch.samples (machine, time);

CREATE TABLE lobewatch.alarms (
    machine text,
    id bigint,
    uid bigint,
    arrival bigint GENERATED ALWAYS AS IDENTITY,
    time timestamptz GENERATED ALWAYS AS (CASE WHEN t_raised BETWEEN 1e9 AND 1e11 THEN to_timestamp(t_raised) END) STORED,
    t_raised double precision,
    t_cleared double precision,
    kind text,
    tool bigint,
    rpm double precision,
    chatter_hz double precision,
    advice_rpm double precision,
    message text,
    x double precision,
    y double precision,
    z double precision,
    line bigint,
    t_acknowledged double precision,
    is_false boolean,
    PRIMARY KEY (machine, id, uid)
);
CREATE INDEX ON lobewatch.alarms (machine, time);

CREATE TABLE lobewatch.wear (
    machine text,
    id bigint,
    uid bigint,
    arrival bigint GENERATED ALWAYS AS IDENTITY,
    tool bigint,
    assembly text,
    material text,
    cutting_s double precision,
    work_j double precision,
    PRIMARY KEY (machine, id, uid)
);
