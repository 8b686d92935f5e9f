-- WITH queries keep their fence and their one result, and opening up a query has a limit.
\pset format unaligned
\pset tuples_only on
\set VERBOSITY terse
CREATE TABLE t AS SELECT i AS id, i % 5 + 1 AS n FROM generate_series(1, 200) i;
CREATE TABLE kv AS SELECT * FROM (VALUES (1, '1'), (2, 'secret'), (3, '3')) v(id, val);
ANALYZE t, kv;
CREATE FUNCTION is_int(t text) RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS $$BEGIN RETURN t ~ '^\d+$'; END$$;
CREATE VIEW twice AS
WITH w AS (SELECT * FROM t WHERE id < 7) SELECT a.id, b.id AS other FROM w a JOIN w b USING (n);

-- The number of answers, if they are those of the plain query.
CREATE FUNCTION answers(query text, kind text, strategy text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plain jsonb[];
    picked jsonb[];
BEGIN
    EXECUTE format('SELECT array_agg(DISTINCT to_jsonb(q)) FROM (%s) q', query) INTO plain;
    SELECT array_agg(answer ORDER BY answer) INTO picked
    FROM diverse_topk(query, 9999, kind, options => jsonb_build_object('strategy', strategy));
    RETURN CASE WHEN picked = plain THEN cardinality(plain)::text ELSE 'WRONG' END;
EXCEPTION WHEN feature_not_supported THEN
    RETURN SQLERRM;
END $$;
\set rec 'WITH RECURSIVE w(n) AS (VALUES (1) UNION ALL (WITH z AS (TABLE w) SELECT a.n + 1 FROM z a JOIN z b USING (n) WHERE n < 5)) '
SELECT n, string_agg(DISTINCT answers(query, kind, strategy) COLLATE "C", ' BUT ')
FROM unnest(ARRAY[
    -- A WITH query over the work table of a recursive one
    :'rec' || 'SELECT w.n, a.id FROM w JOIN t a USING (n) JOIN t b USING (n)',
    :'rec' || 'SELECT DISTINCT n FROM t WHERE n IN (TABLE w)',
    -- The fence keeps the cast from the row that is no number.
    'WITH n AS (SELECT * FROM kv WHERE is_int(val)) SELECT a.id FROM n a, n b WHERE a.val::integer > 1',
    'SELECT id FROM (WITH n AS (SELECT * FROM kv WHERE is_int(val)) SELECT a.* FROM n a, n b) s WHERE val::integer > 1',
    -- Shared by a table and its own condition, or by several tables
    'WITH s AS (SELECT n, sum(id / 7::float8) AS v FROM t GROUP BY 1) SELECT n FROM s WHERE v = (SELECT max(v) FROM s)',
    'WITH s AS (SELECT n, count(*) AS c FROM t GROUP BY 1) SELECT a.n, b.n AS m FROM s a JOIN s b USING (c)',
    'SELECT a.id, b.other FROM twice a JOIN twice b USING (id)',
    'WITH w AS (TABLE kv) SELECT twice.id, val FROM twice JOIN w USING (id) WHERE id IN (SELECT id FROM w)',
    'WITH w AS NOT MATERIALIZED (TABLE kv) SELECT a.id FROM w a JOIN w b USING (val)',
    -- Not the same rows each time, also by way of another WITH query
    'WITH s AS (SELECT n, sum(id::float8) AS v FROM t GROUP BY 1) SELECT a.n FROM s a JOIN s b USING (v)',
    'WITH s AS (SELECT * FROM t LIMIT 3), u AS (TABLE s) SELECT a.id FROM u a JOIN u b USING (id)',
    'WITH s AS (SELECT * FROM t TABLESAMPLE bernoulli (100)) SELECT a.n FROM s a JOIN s b USING (id)',
    -- The column that provenance adds is in no whole row, and LIMIT still finds the WITH query.
    'WITH w AS (TABLE kv) SELECT id FROM w WHERE (SELECT max(x::text) FROM w x) = ''(3,3)''',
    'SELECT * FROM (WITH w AS (TABLE kv) SELECT DISTINCT id FROM w ORDER BY 1 LIMIT (SELECT count(*) - 1 FROM w)) s',
    'WITH w AS (TABLE kv) SELECT id FROM w UNION ALL (SELECT id + 1 FROM w UNION SELECT id + 2 FROM w)'
]) WITH ORDINALITY q(query, n), unnest('{pos,provenance}'::text[]) kind, unnest('{auto,scan,join}'::text[]) strategy
GROUP BY n ORDER BY n;

-- One notice for each row of kv, however often the result is read.
CREATE FUNCTION noticed(id integer) RETURNS integer STABLE LANGUAGE plpgsql AS $$
BEGIN
    RAISE NOTICE 'row %', id;
    RETURN id;
END $$;
\set q 'WITH s AS (SELECT noticed(id) AS v FROM kv) SELECT v FROM s a WHERE v > (SELECT min(v) FROM s b WHERE b.v <> a.v)'
SELECT count(*) FROM diverse_topk(:'q', 9, 'provenance');
SELECT count(*) FROM diverse_topk(:'q', 9, options => '{"strategy": "join"}');
SELECT count(*) FROM answer_provenance('WITH s AS (SELECT id, random() AS r FROM kv) SELECT a.id FROM s a JOIN s b USING (r)');

-- Opened up, each level would double the tree.
SET voldiv.max_memory = '16MB';
SELECT depth, answers(query, 'pos', 'auto'), answers(query, 'pos', 'join')
FROM unnest('{5,16,25}'::integer[]) depth,
     concat(repeat('SELECT DISTINCT x + x AS x FROM (', depth), 'SELECT id AS x FROM kv', repeat(') s', depth)) query;
SELECT answers(repeat('SELECT id FROM (', 300) || 'TABLE kv' || repeat(') s', 300), 'pos', 'join');
RESET voldiv.max_memory;

-- A later use of a parameter gives an earlier one its type.
SELECT p, count(*) FROM unnest('{2,NULL}'::text[]) p, unnest('{auto,scan,join}'::text[]) strategy,
     diverse_topk('SELECT * FROM kv WHERE $1 IS NULL OR id = $1', 9, params => ARRAY[p],
                  options => jsonb_build_object('strategy', strategy))
GROUP BY p ORDER BY p;
