-- A constraint or an index that is newer than the snapshot leaves rows out.
-- Requires: dblink
\set ECHO none
\i test/sql/verdict.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on

CREATE EXTENSION dblink;
SELECT dblink_connect(format('host=%s port=%s dbname=%s user=%s', :'HOST', :'PORT', :'DBNAME', :'USER'));

CREATE TABLE checked AS SELECT id, CASE id WHEN 600 THEN 'z' ELSE chr(97 + id % 3) END AS c FROM generate_series(1, 600) id;
CREATE TABLE keyed AS TABLE checked;
CREATE TABLE indexed AS TABLE checked;
CREATE TABLE letters (c text PRIMARY KEY);
INSERT INTO letters VALUES ('a'), ('b'), ('c');
CREATE VIEW verdicts AS
SELECT name, verdict('TABLE ' || name, vol_pos('{c}')), query_volume('TABLE ' || name, vol_pos('{c}'))
FROM unnest('{checked,keyed,indexed}'::text[]) name;

BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT dblink_exec($$
    DELETE FROM checked WHERE c = 'z';
    DELETE FROM keyed WHERE c = 'z';
    UPDATE indexed SET c = 'a' WHERE c = 'z'$$);
SELECT dblink_exec($$
    ALTER TABLE checked ADD CHECK (c IN ('a', 'b', 'c'));
    ALTER TABLE keyed ADD FOREIGN KEY (c) REFERENCES letters;
    CREATE INDEX ON indexed (c)$$);
SELECT * FROM verdicts;
COMMIT;
SELECT * FROM verdicts WHERE name <> 'indexed';

-- A partition is attached, less the row that breaks its parent's constraint.
CREATE TABLE parted (id integer, c text CONSTRAINT few CHECK (c IN ('a', 'b', 'c'))) PARTITION BY RANGE (id);
CREATE TABLE staged AS TABLE checked UNION ALL VALUES (600, 'z');
BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT dblink_exec($$
    DELETE FROM staged WHERE c = 'z';
    ALTER TABLE staged ADD CONSTRAINT few CHECK (c IN ('a', 'b', 'c'));
    ALTER TABLE parted ATTACH PARTITION staged DEFAULT$$);
SELECT max(volume) AS four, (SELECT count(DISTINCT c) FROM parted) FROM diverse_topk('TABLE parted', 4, vol_pos('{c}'));
COMMIT;

-- The snapshot still has a row whose referenced row we were allowed to delete.
INSERT INTO letters VALUES ('z');
INSERT INTO keyed VALUES (600, 'z');
BEGIN ISOLATION LEVEL REPEATABLE READ;
SELECT dblink_exec($$DELETE FROM keyed WHERE c = 'z'$$);
DELETE FROM letters WHERE c = 'z';
SELECT * FROM verdicts WHERE name = 'keyed';
COMMIT;

-- The plain query would not wait for the referenced table.
SELECT dblink_exec('BEGIN; LOCK letters');
SELECT * FROM verdicts WHERE name = 'keyed';
SELECT dblink_disconnect();
