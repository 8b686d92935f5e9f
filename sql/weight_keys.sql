-- elem tries each key of its weights on every column's type.  A refusal leaves no trace.
\pset format unaligned
CREATE EXTENSION citext;
CREATE EXTENSION hstore;
CREATE ROLE regress_voldiv_keys;

-- Checks that fail after changing the user, a setting or the SPI stack
CREATE FUNCTION as_owner(t text) RETURNS bool LANGUAGE sql STABLE SECURITY DEFINER SET work_mem = '77kB'
    AS 'SELECT t::int > 0';
CREATE FUNCTION through_spi(t text) RETURNS bool LANGUAGE plpgsql IMMUTABLE
    AS 'BEGIN RETURN (SELECT t::int > 0 FROM pg_class LIMIT 1); END';
CREATE FUNCTION raising(t text) RETURNS bool LANGUAGE plpgsql IMMUTABLE
    AS $$BEGIN IF t <> '1' THEN RAISE SQLSTATE 'P0001'; END IF; RETURN true; END$$;
CREATE DOMAIN owned AS text CHECK (as_owner(VALUE));
CREATE DOMAIN nested AS owned;
CREATE DOMAIN queried AS text CHECK (through_spi(VALUE));
CREATE DOMAIN raised AS text CHECK (raising(VALUE));
CREATE DOMAIN checked AS text CHECK (VALUE = '1');
CREATE TYPE wrapped AS (code owned);
CREATE TYPE span AS RANGE (subtype = owned);

SET ROLE regress_voldiv_keys;
SELECT type, query_volume(format('SELECT %L::text, %L::%s', bad, good, type),
                          vol_elem(weights => jsonb_build_object(bad, 5, good, 20))) AS twenty_five,
       current_user, current_setting('work_mem') <> '77kB' AS restored
FROM (VALUES ('owned[]', '{1}', '{a}'), ('nested[]', '{1}', '{a}'), ('queried[]', '{1}', '{a}'),
             ('raised[]', '{1}', '{a}'), ('checked[]', '{1}', '{a}'), ('wrapped', '(1)', '(a)'),
             ('span', '[1,2)', '[a,b)'), ('span_multirange', '{[1,2)}', '{[a,b)}'),
             ('regclass', 'pg_class', 'x'), ('regtype', 'integer', 'x y'), ('hstore', 'a=>1', 'x'),
             ('integer[]', ' {1}', '{{{{{{{1}}}}}}}'), ('int4range', 'EMPTY', '[2,1)'),
             ('line', '{1,2,3}', '[(1e308,1e308),(-1e308,-1e308)]'), ('tsquery', 'a', 'a b')) v(type, good, bad);
RESET ROLE;

-- A failure to find out is no refusal.
CREATE FUNCTION failing(t text) RETURNS bool LANGUAGE plpgsql IMMUTABLE AS $$BEGIN RAISE SQLSTATE '53200'; END$$;
CREATE DOMAIN failed AS text CHECK (failing(VALUE));
\set VERBOSITY sqlstate
SELECT query_volume($$SELECT 'x', NULL::failed[]$$, vol_elem(weights => '{"{a}": 5}'));
\set VERBOSITY default

-- In a parallel aggregate
CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE TYPE plain AS (n integer, m mood);
CREATE TABLE mixed WITH (parallel_workers = 2) AS
SELECT 'x'::text AS t, 1 AS n, 'sad'::mood AS m, (1, 'sad')::plain AS p, 'Y'::citext AS c, '{1}'::owned[] AS o
FROM generate_series(1, 1000);
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
EXPLAIN (COSTS OFF) SELECT volume((t, n, m, p, c, o), vol_elem(weights => '{"x": 2}')) FROM mixed;
SELECT volume((t, n, m, p, c, o),
              vol_elem(weights => '{"x": 2, "1": 4, "sad": 8, "(1,sad)": 16, "y": 32, "{1}": 64, "(1,x)": 1000}')) AS "126"
FROM mixed;

-- Before version 17 it cannot recover from user code, and says so.
CREATE FUNCTION in_parallel() RETURNS bool LANGUAGE plpgsql AS $$
DECLARE
    total float8;
    hint text;
BEGIN
    CREATE TABLE measured AS SELECT volume((t, o), vol_elem(weights => '{"{a}": 5}')) FROM mixed;
    SELECT volume INTO total FROM measured;
    RETURN total = 2 AND current_setting('server_version_num')::int >= 170000;
EXCEPTION WHEN invalid_text_representation THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN hint LIKE 'A parallel query cannot pass over text that type owned[] refuses.%';
END $$;
SELECT in_parallel();
SET max_parallel_workers_per_gather = 0;
SELECT volume((t, o), vol_elem(weights => '{"{a}": 5}')) AS two FROM mixed;

DROP ROLE regress_voldiv_keys;
