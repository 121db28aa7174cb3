-- The columns of store format 4. `bands` may now be in its form too.
ALTER TABLE lobewatch.samples
    ADD COLUMN mxx_mm double precision,
    ADD COLUMN mxy_mm double precision,
    ADD COLUMN myy_mm double precision,
    ADD COLUMN trace_min_mm double precision,
    ADD COLUMN trace_max_mm double precision,
    ADD COLUMN ap_min_mm double precision,
    ADD COLUMN ap_max_mm double precision,
    ADD COLUMN ae_min_mm double precision,
    ADD COLUMN ae_max_mm double precision,
    ADD COLUMN path_error_mm double precision,
    ADD COLUMN held_s double precision,
    ADD COLUMN is_reversed boolean;

INSERT INTO lobewatch.format VALUES (2);
