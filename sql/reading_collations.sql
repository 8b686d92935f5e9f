-- An index or a condition that takes "a" for "A" does not list a column's values.
-- Requires: icu
\set ECHO none
\i test/sql/verdict.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on

CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
CREATE TABLE exact AS SELECT id, CASE id WHEN 600 THEN 'A' ELSE chr(97 + id % 3) END AS c FROM generate_series(1, 600) id;
CREATE INDEX ON exact (c COLLATE caseless);
CREATE TABLE loose AS SELECT id, c COLLATE caseless AS c FROM exact;
CREATE INDEX ON loose (c);

SELECT verdict(query, vol_pos('{c}')), query FROM unnest(ARRAY[
    'TABLE exact',
    $$SELECT * FROM exact WHERE c COLLATE caseless IN ('a', 'b')$$,
    'SELECT id, c COLLATE "C" AS c FROM loose',
    $$SELECT id, c COLLATE "C" AS c FROM loose WHERE c = 'a'$$,
    'TABLE loose',
    $$SELECT * FROM loose WHERE c IN ('A', 'B')$$]) query;
