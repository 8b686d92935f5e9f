-- What lets a call stop early: the query's order, and a column's possible values.
\set ECHO none
\i test/sql/verdict.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on
SET client_min_messages = warning;

--
-- Scores that fall
--

-- "gappy" has NULLs, and "odd" has NaNs too.
CREATE TABLE t AS
SELECT id, x, x::real AS r, x::numeric(6, 4) AS n, (1000 * x)::integer AS i, point(x, x) AS p, x - 0.5 AS signed,
       CASE WHEN id % 10 > 0 THEN x END AS gappy,
       CASE id % 10 WHEN 0 THEN NULL WHEN 1 THEN 'NaN' ELSE x END AS odd
FROM generate_series(1, 600) id, LATERAL (SELECT (id * 7919 % 601) / 601.0::float8) v(x);
CREATE INDEX ON t USING gist (p);
ANALYZE t;

SELECT verdict(format('SELECT id, %s AS score FROM t ORDER BY %s', score, sort), 'score'), score, sort
FROM (VALUES
    ('x', 'x DESC'), ('x', 'score DESC, id'), ('r', 'r DESC'), ('n', 'n DESC'), ('i', 'i DESC'),
    ('1 - x', 'x'), ('greatest(0, 1 - 2 * x)', 'x'), ('(x + 3) / 2', 'x DESC'), ('5 + x * -2', 'x'), ('-x + 1', 'x'),
    ('x::real', 'x DESC'), ('x::numeric(3, 1)', 'x DESC'), ('round(n, 1)', 'n DESC'), ('(10 * x)::integer', 'x DESC'),
    ('i / 100', 'i DESC'), ('exp(-x)', 'x'), ('ln(1 + x)', 'x DESC'), ('sqrt(x)', 'x DESC'), ('0.5 ^ x', 'x'),
    ('1 / (1 + abs(signed))', 'abs(signed)'), ($$1 / (1 + (p <-> '(0,0)'))$$, $$p <-> '(0,0)'$$),
    ('gappy', 'gappy DESC'), ('gappy', 'gappy DESC NULLS LAST'), ('greatest(0, gappy)', 'gappy DESC'),
    ('coalesce(gappy, 0)', 'gappy DESC'), ('greatest(0, 1 - gappy)', 'gappy'), ('least(0.5, odd)', 'odd DESC')) cases(score, sort);

-- None of these falls, or its best rows come last.
SELECT verdict(format('SELECT id, %s AS score FROM t ORDER BY %s', score, sort), 'score'), score, sort
FROM (VALUES
    ('x', 'x'), ('x', 'id, x DESC'), ('1 - x', 'x DESC'), ('2 * x', 'x'), ('5 + x / -2', 'x DESC'), ('2 ^ x', 'x'),
    ('abs(signed)', 'signed DESC'), ('(signed - 0.1) ^ 2', 'signed DESC'), ('i % 500', 'i DESC'), ('x + id', 'x DESC'),
    ('greatest(0, 1 / signed)', 'signed'), ('i', 'i::text DESC'), ('1 + sin(9 * x)', 'x DESC'),
    ('coalesce(gappy, 2)', 'gappy DESC NULLS LAST'), ('least(2, 1 - gappy)', 'gappy')) cases(score, sort);

-- The NaNs, near the end, have the best score that there can be.
SELECT verdict('SELECT id, least(2, greatest(0, 1 - odd)) AS score FROM t ORDER BY odd', 'score');

CREATE VIEW ranked AS SELECT id, x, 1 - x AS score FROM t ORDER BY x;
CREATE FUNCTION own_minus(integer, float8) RETURNS float8 IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN $1 + $2; END';
CREATE OPERATOR - (LEFTARG = integer, RIGHTARG = float8, FUNCTION = own_minus);
SELECT verdict('SELECT id, 1 - x AS score FROM t ORDER BY x', 'score');
DROP FUNCTION own_minus CASCADE;

SELECT verdict(query, 'score'), query FROM unnest(ARRAY[
    'TABLE ranked',
    'SELECT id, 2 * score AS score FROM ranked WHERE id > 5 LIMIT 500',
    'SELECT id, score FROM (SELECT id, x AS d, 1 - x AS score FROM t OFFSET 0) s ORDER BY d',
    'WITH s AS MATERIALIZED (SELECT id, x FROM t ORDER BY x LIMIT 400), u AS (TABLE s) SELECT id, 1 - x AS score FROM u',
    'SELECT id, 1 / (1 + x) AS score FROM t WHERE x >= 0 ORDER BY x',
    'SELECT id % 300, sum(x) AS score FROM t GROUP BY 1 ORDER BY sum(x) DESC',
    'SELECT id, x AS score FROM t UNION ALL SELECT -id, 2 * x FROM t ORDER BY 2 DESC',
    'SELECT id, least(x, 0.5) AS score FROM t',
    'SELECT id, i / 100 * 100 AS score FROM t WHERE i / 100 * 100 <= 500']) query;

SELECT verdict(query, 'score'), query FROM unnest(ARRAY[
    'SELECT id, score FROM ranked ORDER BY id',
    'SELECT DISTINCT id, score FROM ranked',
    'SELECT t.id, score FROM t JOIN ranked USING (id)',
    'TABLE ranked UNION ALL SELECT 0, 0, 5',
    'WITH s AS (TABLE t) SELECT a.id, b.x AS score FROM s a JOIN s b ON b.id = a.id + 1 ORDER BY a.x DESC',
    'SELECT n, count(*) AS score FROM (SELECT i % 77 AS n, count(*) AS c FROM t GROUP BY 1) s, generate_series(0, n)
     GROUP BY n, c ORDER BY c DESC, n',
    'SELECT t.id, s.score FROM t LEFT JOIN (SELECT id, 1 AS score FROM t WHERE id > 590) s USING (id) ORDER BY t.id']) query;

SELECT verdict('SELECT id, 2 + $1 * x AS score FROM t ORDER BY x', 'score', ARRAY[factor]), factor
FROM unnest('{-1,1}'::text[]) factor;

--
-- Values that are used up
--

-- The values a, b and c, from the first rows on
CREATE TABLE base AS SELECT id, chr(97 + id % 3) AS c FROM generate_series(1, 600) id;
CREATE TYPE letter AS ENUM ('a', 'b', 'c');
CREATE FUNCTION of_table(name text) RETURNS text RETURN verdict('SELECT id, c FROM ' || name, vol_pos('{c}'));

SELECT verdict(query, vol_pos('{c}')), query FROM unnest(ARRAY[
    'SELECT id, id % 2 = 0 AS c FROM base',
    'SELECT id, c::letter FROM base',
    $$SELECT id, CASE WHEN c = 'a' THEN 'first' WHEN c = 'b' THEN 'second' END AS c FROM base$$,
    $$SELECT * FROM base WHERE c = 'a'$$,
    $$SELECT * FROM base WHERE c IN ('a', 'b') AND id > 0$$,
    $$SELECT * FROM base WHERE 'a' = c OR c = 'b' OR c IS NULL$$,
    $$SELECT * FROM (SELECT id, c::varchar FROM base) s WHERE c IN ('a', 'b')$$,
    $$SELECT * FROM (SELECT id, (id % 5 - 2)::int2 AS c FROM base) s WHERE c IN (-1, 1)$$,
    $$SELECT * FROM (SELECT id, id % 5 - 2::int8 AS c FROM base) s WHERE c = -1 OR c = 1$$,
    $$SELECT id, upper(c) AS c FROM base WHERE upper(c) IN ('A', 'B')$$]) query;
SELECT verdict('SELECT * FROM base WHERE $1::text[] IS NULL OR c = ANY ($1)', vol_pos('{c}'), ARRAY[list]), list
FROM unnest(ARRAY['{a,b}', NULL]) list;

SELECT verdict(query, vol_pos('{c}')), query FROM unnest(ARRAY[
    'TABLE base',
    $$SELECT * FROM base WHERE c = 'a' OR id = 599$$,
    $$SELECT * FROM base WHERE c <> ALL ('{a}')$$,
    $$SELECT a.* FROM (SELECT id, CASE id WHEN 600 THEN id::text ELSE c END AS c FROM base) a
      LEFT JOIN (SELECT) b ON a.c IN ('a', 'b', 'c') ORDER BY id$$,
    $$SELECT * FROM base WHERE c = 'a' UNION ALL SELECT 0, 'z'$$]) query;

-- Indexes
CREATE TABLE indexed AS TABLE base;
INSERT INTO indexed VALUES (0, NULL);
CREATE FUNCTION with_index(definition text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    EXECUTE 'CREATE INDEX tried ON indexed ' || definition;
    result := of_table('indexed');
    DROP INDEX tried;
    RETURN result;
END $$;
SELECT with_index(definition), definition FROM unnest(ARRAY[
    '(c)', '(c DESC)', '(c NULLS FIRST, id)', '(c text_pattern_ops)', '(c COLLATE "C")',
    '(id, c)', '(lower(c))', 'USING hash (c)', '(c) WHERE id < 100', '(c bpchar_ops)']) definition;

CREATE INDEX by_c ON indexed (c);
INSERT INTO indexed VALUES (601, 'z');
SELECT of_table('indexed');
DELETE FROM indexed WHERE c = 'z';
SELECT of_table('indexed'), verdict('SELECT i.* FROM base LEFT JOIN indexed i USING (id) ORDER BY base.id', vol_pos('{c}'));
BEGIN;
UPDATE pg_index SET indisvalid = false WHERE indexrelid = 'by_c'::regclass;
SELECT of_table('indexed');
ROLLBACK;

-- Children, which need not have the index
CREATE TABLE child () INHERITS (indexed);
INSERT INTO child VALUES (602, 'y');
SELECT of_table('indexed'), of_table('ONLY indexed');
DROP TABLE child;

CREATE TABLE parted (id integer, c text) PARTITION BY RANGE (id);
CREATE TABLE early PARTITION OF parted FOR VALUES FROM (0) TO (500);
CREATE TABLE late (c text, id integer) PARTITION BY RANGE (id);
CREATE TABLE latest PARTITION OF late DEFAULT;
ALTER TABLE parted ATTACH PARTITION late DEFAULT;
CREATE INDEX ON parted (c);
INSERT INTO parted TABLE base;
SELECT of_table('parted');
INSERT INTO parted VALUES (601, 'z');
SELECT of_table('parted'), of_table('parted WHERE id BETWEEN 0 AND 499');

-- CHECK constraints
CREATE TABLE checked AS TABLE base;
ALTER TABLE checked ADD CONSTRAINT listed CHECK (c IN ('a', 'b', 'c')) NOT VALID;
SELECT of_table('checked');
ALTER TABLE checked VALIDATE CONSTRAINT listed;
SELECT of_table('checked');
ALTER TABLE checked DROP CONSTRAINT listed, ADD CHECK (c IN ('a', 'b', 'c', NULL)), ADD CHECK (c IN ('a', 'b', 'c') OR id > 600);
INSERT INTO checked VALUES (601, 'z');
SELECT of_table('checked');
DELETE FROM checked WHERE c = 'z';
ALTER TABLE checked ADD CHECK (c IN ('a', 'b', 'c')) NO INHERIT;
CREATE TABLE child () INHERITS (checked);
INSERT INTO child VALUES (601, 'z');
SELECT of_table('checked'), of_table('ONLY checked');

-- Replacing a function checks no rows.
CREATE FUNCTION is_letter(c text) RETURNS boolean IMMUTABLE RETURN c IN ('a', 'b', 'c', 'z');
ALTER TABLE child ADD CHECK (is_letter(c));
INSERT INTO child TABLE base UNION ALL VALUES (602, 'z');
DELETE FROM child WHERE id = 601;
CREATE OR REPLACE FUNCTION is_letter(c text) RETURNS boolean IMMUTABLE RETURN c IN ('a', 'b', 'c');
SELECT of_table('child');

CREATE TABLE rated (id integer, score numeric CHECK (score BETWEEN 0 AND 5), tags text[] CHECK (cardinality(tags) <= 2));
INSERT INTO rated SELECT id, id % 6, ARRAY['a' || id, 'b' || id] FROM base;
SELECT verdict('TABLE rated', 'score'), verdict('TABLE rated', 'set'),
       verdict($$SELECT ARRAY[id, -id] FROM base$$, 'set'), verdict('SELECT tags || tags[1:1] FROM rated', 'set');

-- Foreign keys
CREATE TABLE letters (c text PRIMARY KEY);
INSERT INTO letters VALUES ('a'), ('b'), ('c');
CREATE TABLE keyed AS TABLE base;
ALTER TABLE keyed ADD CONSTRAINT known FOREIGN KEY (c) REFERENCES letters NOT VALID;
SELECT of_table('keyed');
ALTER TABLE keyed VALIDATE CONSTRAINT known;
SELECT of_table('keyed');

-- The key is not yet checked when an earlier trigger fires.
CREATE FUNCTION report() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE '%', of_table('keyed'); END $$;
CREATE TRIGGER "A" AFTER INSERT ON keyed FOR EACH ROW EXECUTE FUNCTION report();
\set SHOW_CONTEXT never
INSERT INTO keyed VALUES (601, 'z');
DROP TRIGGER "A" ON keyed;

CREATE TABLE deferred (id integer, c text REFERENCES letters DEFERRABLE INITIALLY DEFERRED);
INSERT INTO deferred TABLE base;
BEGIN;
INSERT INTO deferred VALUES (601, 'z');
SELECT of_table('deferred');
ROLLBACK;

CREATE TABLE split (c text PRIMARY KEY) PARTITION BY LIST (c);
CREATE TABLE split_abc PARTITION OF split FOR VALUES IN ('a', 'b', 'c');
CREATE TABLE split_rest PARTITION OF split DEFAULT;
INSERT INTO split VALUES ('a'), ('b'), ('c'), ('z');
CREATE TABLE split_keyed (id integer, c text REFERENCES split);
INSERT INTO split_keyed TABLE base UNION ALL VALUES (601, 'z');
SELECT of_table('split_keyed');

-- An aggregate has a row though its filter passes none.
SELECT answer -> 'id' AS six_hundred FROM diverse_topk(
    'SELECT id, x.s FROM t, LATERAL (SELECT t.id AS s, count(*) FROM t u WHERE t.id <= 5) x', 1, vol_score('s'));

-- What the planner never folds raises no error.
SELECT answer -> 'id' AS six_hundred FROM diverse_topk(
    'SELECT id, CASE WHEN zero > 0 THEN id * bad ELSE id END AS s FROM (SELECT id, 0 AS zero, 1 / 0 AS bad FROM t) q',
    1, vol_score('s'));

-- A partition's rows are checked with its own formula for a virtual column, and
-- read with the parent's.  Servers that have none get a plain column.
DO $$
BEGIN
    IF current_setting('server_version_num')::integer >= 180000 THEN
        EXECUTE 'CREATE TABLE formulas (x integer, v integer GENERATED ALWAYS AS (x / 3000) CHECK (v IN (0, 1)))
                 PARTITION BY RANGE (x)';
        EXECUTE 'CREATE TABLE own_formula PARTITION OF formulas (v GENERATED ALWAYS AS (x % 2)) DEFAULT';
    ELSE
        CREATE TABLE formulas (x integer, v integer GENERATED ALWAYS AS (x / 3000) STORED);
    END IF;
END $$;
INSERT INTO formulas SELECT generate_series(0, 8999);
SELECT max(volume) AS three FROM diverse_topk('SELECT x, v FROM formulas', 3, vol_pos('{v}'));

-- Nothing is learnt from rows that the caller may not see.
CREATE ROLE regress_voldiv_facts;
CREATE VIEW open_view AS TABLE indexed;
CREATE VIEW barrier WITH (security_barrier) AS TABLE indexed;
CREATE VIEW only_way AS TABLE parted;
DELETE FROM parted WHERE c = 'z';
GRANT SELECT ON indexed, keyed, open_view, barrier, only_way TO regress_voldiv_facts;
SET ROLE regress_voldiv_facts;
SELECT of_table(name), name FROM unnest('{indexed,open_view,barrier,only_way,keyed}'::text[]) name;
RESET ROLE;
GRANT SELECT (c) ON letters TO regress_voldiv_facts;
SET ROLE regress_voldiv_facts;
SELECT of_table('keyed');
RESET ROLE;
ALTER TABLE letters ENABLE ROW LEVEL SECURITY;
ALTER TABLE indexed ENABLE ROW LEVEL SECURITY;
CREATE POLICY most ON indexed USING (id > 3);
SET ROLE regress_voldiv_facts;
SELECT of_table(name), name FROM unnest('{indexed,open_view,keyed}'::text[]) name;
RESET ROLE;
DROP OWNED BY regress_voldiv_facts;
DROP ROLE regress_voldiv_facts;
