-- How "auto" tries the plain query, stops it, and chooses.
\pset format unaligned
\pset tuples_only on
SET max_parallel_workers_per_gather = 0;

CREATE TABLE t AS SELECT i AS id, i % 10 AS k, (i % 7)::numeric AS price FROM generate_series(1, 3000) i;
CREATE TABLE ids AS SELECT generate_series(1, 30000) AS id;
ANALYZE t, ids;
CREATE FUNCTION why(query text, assignment volume_assignment DEFAULT 'pos') RETURNS text
RETURN (SELECT string_agg(value, ': ') FROM diverse_explain(query, 3, assignment) WHERE item IN ('strategy', 'reason'));

-- In each of these, a node that took part of its input for the whole would divide by zero.  They are
-- tried with every join method, and at sizes that move the point at which the allowance runs out.
CREATE TABLE traps (name text, source text);
INSERT INTO traps VALUES
    ('count', '(SELECT 1 / (count(*) / %1$s) AS id FROM ids WHERE id <= %1$s) s'),
    ('groups', '(SELECT 1 / (count(*) / (%1$s / 2)) AS id FROM ids WHERE id <= %1$s GROUP BY id %% 2) s'),
    ('window', '(SELECT id / (count(*) OVER () / %1$s) AS id FROM ids WHERE id <= %1$s) s'),
    ('scalar subquery', '(SELECT id FROM t WHERE 1 / coalesce((SELECT 1 FROM ids WHERE id + 0 >= %1$s LIMIT 1), 0) = 1) s'),
    ('not in', '(SELECT id FROM t WHERE 1 / (%1$s + 1 - id IN (SELECT id FROM ids WHERE id <= %1$s))::int = 1) s'),
    ('anti-join', '(SELECT 1 / (id / 3000) AS id FROM t WHERE (id <= 3 OR id = 3000) AND
                    NOT EXISTS (SELECT FROM ids WHERE ids.id = %1$s - t.id AND ids.id > %1$s - 9) OFFSET 0) s'),
    ('outer join', '(SELECT t.id / coalesce(sign(ids.id)::int, 0) AS id
                     FROM t LEFT JOIN ids ON ids.id = %1$s - t.id WHERE t.id <= 3 OFFSET 0) s'),
    ('except', '(SELECT 1 / (id - %1$s) + 1 AS id FROM (VALUES (%1$s), (1) EXCEPT SELECT id FROM ids WHERE id BETWEEN 2 AND %1$s) e(id)) s'),
    ('top of a sort', '(SELECT 1 / (id / %1$s) AS id FROM (SELECT id FROM ids WHERE id <= %1$s ORDER BY id DESC LIMIT 1) top) s');
CREATE FUNCTION agrees(query text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    expected bigint;
BEGIN
    EXECUTE format('SELECT count(DISTINCT q) FROM (%s) q', query) INTO expected;
    RETURN expected > 0 AND expected = (SELECT count(*) FROM diverse_topk(query, 100));
END $$;
CREATE VIEW sprung AS
SELECT count(*) AS tried, array_agg(name) FILTER (WHERE NOT agrees(format(
    'SELECT a.k, b.price FROM ' || source || ' JOIN t a USING (id) JOIN t b USING (k) WHERE b.id <= 100', size))) AS wrong
FROM traps, unnest('{8000,30000}'::int[]) size;
TABLE sprung;
SET enable_hashjoin = off;
SET jit = off;
TABLE sprung;
RESET enable_hashjoin;
RESET jit;

-- A large join is stopped under DISTINCT, under a sort, and beside an anti-join.
\set large 'FROM t a JOIN t b USING (k) JOIN t c USING (k) JOIN t d USING (k)'
SET statement_timeout = '120s';
SELECT why('SELECT DISTINCT a.id, b.id, c.id, d.id ' || :'large');
SELECT why('SELECT a.id, d.id ' || :'large' || ' WHERE NOT EXISTS (SELECT FROM ids WHERE ids.id = -a.id)');
SELECT why('SELECT id FROM t WHERE EXISTS (SELECT ' || :'large' || ' JOIN t e ON e.id = d.id + 5000)');
SET enable_hashagg = off;
SELECT why('SELECT DISTINCT a.id, b.id, c.id, d.id ' || :'large');
RESET enable_hashagg;
RESET statement_timeout;

-- Only an expression that can fail brings a subtransaction, and never into the trial.
CREATE FUNCTION spy(id integer) RETURNS boolean STABLE LEAKPROOF LANGUAGE plpgsql AS $$
BEGIN
    IF id = 1 THEN
        RAISE NOTICE 'subtransaction: %', EXISTS (SELECT FROM pg_backend_memory_contexts WHERE name = 'CurTransactionContext');
    END IF;
    RETURN true;
END $$;
\set spied 'SELECT a.id, b.id + 1 FROM t a JOIN t b USING (k) WHERE spy(a.id) AND a.id <= 1000'
SELECT why(:'spied' || ' AND b.price < 6');
SELECT why(:'spied' || ' AND 6 / b.id < 6');

-- Whatever its SQLSTATE, an error on a row that joins nothing is not the query's.
CREATE FUNCTION refuse(id integer, state text) RETURNS integer STABLE LANGUAGE plpgsql AS $$
BEGIN
    IF id < 0 THEN
        RAISE 'no' USING ERRCODE = state;
    END IF;
    RETURN id;
END $$;
CREATE TABLE codes AS SELECT i AS id, 65 + i % 20 AS n FROM generate_series(1, 3000) i UNION ALL SELECT -1, 0;
CREATE TABLE letters AS SELECT i % 3 AS k, chr(65 + i % 20) AS letter FROM generate_series(1, 6000) i;
ANALYZE codes, letters;
SET join_collapse_limit = 1;
\set lettered 'SELECT t.id, l.letter FROM codes c JOIN t USING (id) JOIN letters l ON l.k = t.k AND l.letter = chr'
SELECT why(:'lettered' || '(c.n)');
SELECT state, why(format('%s(refuse(c.n - 1, %L) + 1)', :'lettered', state))
FROM unnest('{08006,0A000,42501,54000,55000,XX000}'::text[]) state;
RESET join_collapse_limit;

-- A trial that runs out of memory gives way to the join path.
CREATE TABLE notes AS SELECT i % 2 AS k, repeat(md5(i::text), 30) AS note FROM generate_series(1, 40) i;
ANALYZE notes;
\set keyed 'SELECT k, a.note, b.note FROM notes a JOIN notes b USING (k) WHERE a.note < ''c'''
SELECT why(:'keyed', 'provenance');
SET voldiv.max_memory = '1MB';
SELECT why(:'keyed', 'provenance');
RESET voldiv.max_memory;

-- Provenance that must be traced is scanned, unless few answers need a trace.
CREATE TABLE film AS SELECT i AS film, i % 2 AS kind FROM generate_series(0, 999) i;
CREATE TABLE part AS SELECT i % 1000 AS film, (i * 7 / 13) % 200 AS actor FROM generate_series(1, 5000) i;
CREATE TABLE rent AS SELECT i % 1000 AS film, (i * 11 / 17) % 365 AS day FROM generate_series(1, 10000) i;
ANALYZE film, part, rent;
SELECT columns, kind, why(format('SELECT %s FROM film JOIN part USING (film) JOIN rent USING (film)', columns), kind)
FROM (VALUES ('kind, actor, day', 'provenance'), ('kind, actor, day', 'pos'), ('film, actor, day', 'provenance'),
             ('actor % 2, day % 2', 'provenance')) v(columns, kind);
