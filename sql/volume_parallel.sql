-- volume in parallel and partitionwise plans, and its serialized state.
\pset format unaligned
\set ECHO none
\i test/sql/error_of.sql
\i test/sql/oracle.sql
\i test/sql/mutate.sql
\set ECHO all
SET jit = off;
SELECT setseed(0.5);

-- Rows repeat across partitions, and one partition is empty.
CREATE TABLE t (part integer, g integer, a integer, s text, x numeric, f float8, u uuid, tags text[], doc json)
    PARTITION BY LIST (part);
CREATE TABLE t0 PARTITION OF t FOR VALUES IN (0);
CREATE TABLE t1 PARTITION OF t FOR VALUES IN (1);
CREATE TABLE t2 PARTITION OF t FOR VALUES IN (2);
INSERT INTO t
SELECT n % 2, v % 3, nullif(v % 50, 0), repeat('s', v % 40 * 100), round(v % 7, n % 3), v / 7.0,
       md5((v % 9)::text)::uuid, ARRAY['t' || v % 11, NULL, 't' || v % 5], json_build_object('k', v % 4)
FROM (SELECT n, random_int(1, 3000) AS v FROM generate_series(1, 8000) n) s;
ANALYZE t;

CREATE VIEW volumes AS
SELECT g, volume(t, 'pos') AS whole, volume(s, 'pos') AS single,
       volume((a, x, s, 'literal'), 'elem') AS anonymous,
       volume((ROW(a, s), doc), 'pos') AS nested,
       volume(t, vol_set('{tags}') + 0.1 * vol_hierarchy('{u,a}', '{"a": 0.3}')) AS summed,
       volume((a, x, f), vol_pos(decay => 0.9) + vol_score('f3')) AS repeats,
       volume((a, x, u, tags), vol_pos('{f1,f4}') + vol_set() + vol_hierarchy('{f2,f1,f3}')) AS overlapping,
       volume((a, x, g), vol_ball('{f1,f2}') + vol_pos('{f3}')) AS exact_geometry,
       volume(ARRAY[a % 3, x, g], vol_gaussian(samples => 64)) AS estimate,
       volume(t, 'pos') FILTER (WHERE part = 1 AND a = 1) AS rare,
       volume(t, 'pos') FILTER (WHERE a < 0) AS none,
       volume(CASE WHEN part = 0 THEN t END, 'pos') AS null_records,
       volume(a, (g + 1) * vol_pos()) AS by_group
FROM t GROUP BY g;

CREATE FUNCTION plan_has(query text, node text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE 'EXPLAIN (FORMAT JSON) ' || query INTO plan;
    RETURN strpos(plan::text, node) > 0;
END $$;
\set partial '''"Partial Mode": "Partial"'''

SET max_parallel_workers_per_gather = 0;
SELECT plan_has('TABLE volumes', :partial) AS partial;
CREATE TABLE serial AS TABLE volumes;
SELECT g, single, anonymous, nested, none, by_group FROM serial ORDER BY g;

SET enable_partitionwise_aggregate = on;
SET enable_sort = off;
SET work_mem = '64MB';
SELECT plan_has('TABLE volumes', :partial) AS partial;
CREATE TABLE partitionwise AS TABLE volumes;
SELECT count(*) AS same FROM (TABLE serial INTERSECT TABLE partitionwise) s;
RESET enable_partitionwise_aggregate;
RESET enable_sort;

SET max_parallel_workers_per_gather = 2;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SET parallel_leader_participation = off;
SET extra_float_digits = -10;
SELECT plan_has('TABLE volumes', :partial) AS partial, plan_has('TABLE volumes', 'Gather') AS parallel;
CREATE TABLE parallel AS TABLE volumes;
SELECT count(*) AS same FROM (TABLE serial INTERSECT TABLE parallel) s;
RESET extra_float_digits;

-- A change of assignment shows even if each partial state saw only one.
SET max_parallel_workers_per_gather = 0;
SET enable_partitionwise_aggregate = on;
\set changing 'SELECT volume(a, (part + 1) * vol_pos()) FROM t'
SELECT plan_has(:'changing', :partial) AS partial, error_of(:'changing');
RESET enable_partitionwise_aggregate;

-- Only a superuser can reach a state from SQL, by declaring the support
-- functions anew with an integer for the pointer.
CREATE AGGREGATE state_of(anyelement, volume_assignment) (
    SFUNC = volume_step, STYPE = internal, FINALFUNC = volume_serialize);
CREATE FUNCTION unpack(bytea) RETURNS bigint AS 'voldiv', 'volume_deserialize' LANGUAGE C STRICT;
CREATE FUNCTION combine(internal, bigint) RETURNS internal AS 'voldiv', 'volume_combine' LANGUAGE C;
CREATE AGGREGATE merged(bigint) (SFUNC = combine, STYPE = internal, FINALFUNC = volume_final);

-- A state grows with the things covered, and leaves out the other columns.
SELECT length(state_of(t, vol_pos('{g,a}'))) < 1000 AS small FROM t;

-- Every pairing of null, empty and full states
CREATE TABLE states AS
SELECT 'null' AS name, NULL::bytea AS state
UNION ALL SELECT 'empty', state_of(NULL::t, 'pos')
UNION ALL SELECT 'full', state_of((n, n % 2 = 0, nullif(repeat('x', n % 4), ''), md5(n::text)::uuid), 'pos')
FROM generate_series(1, 5) n;
SELECT a.name, b.name, (SELECT merged(unpack(s)) FROM (VALUES (a.state), (b.state)) v(s))
FROM states a, states b ORDER BY 1, 2;

-- Seeded mutations.  The checksum catches them all; with the checksum mended,
-- each must still give an ordinary error or a volume.
CREATE FUNCTION checksum(bytea) RETURNS integer AS 'hashvarlena' LANGUAGE internal STRICT;
CREATE FUNCTION mended(state bytea) RETURNS bytea LANGUAGE sql AS $$
    -- The checksum is in the machine's byte order, which the intact state shows.
    SELECT CASE WHEN substr(s.state, 1, 4) = int4send(checksum(substr(s.state, 5))) THEN sum
                ELSE substr(sum, 4, 1) || substr(sum, 3, 1) || substr(sum, 2, 1) || substr(sum, 1, 1)
           END || substr($1, 5)
    FROM states s, int4send(checksum(substr($1, 5))) sum WHERE name = 'full'
$$;
CREATE FUNCTION outcome(state bytea) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM merged(unpack(state));
    RETURN 'volume';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE;
END $$;
SELECT mended(state) = state AS mends, outcome(''), outcome('\x000000') FROM states WHERE name = 'full';
SELECT outcome(mutated_bytes(state)), count(*) FROM states, generate_series(1, 1000) WHERE name = 'full' GROUP BY 1;
SELECT count(*) FILTER (WHERE outcome = 'volume') > 500 AS some_pass,
       count(*) FILTER (WHERE outcome = '22P03') > 500 AS some_fail,
       count(*) FILTER (WHERE outcome LIKE 'XX%') AS internal_errors
FROM (SELECT outcome(mended(mutated_bytes(state))) FROM states, generate_series(1, 5000) WHERE name = 'full') s;

-- The same for the other kinds.  Only the checksum guards the inside of an
-- array or a numeric, so these have none.
SELECT kind, bool_or(outcome = 'volume') AS some_pass, count(*) FILTER (WHERE outcome LIKE 'XX%') AS internal_errors
FROM (SELECT kind, state_of((n % 4, n / 3.0::float8, n::bigint, 's' || n % 3), assignment) AS state
      FROM generate_series(1, 6) n, (VALUES
          ('elem', vol_elem(weights => '{"1": 2}', decay => 0.5)), ('hierarchy', vol_hierarchy('{f4,f1}') + vol_score('f2')),
          ('exact', vol_ball('{f1,f2}') + vol_gaussian('{f2}')), ('estimate', vol_gaussian('{f1,f2,f3}', samples => 16))) k(kind, assignment)
      GROUP BY kind) s,
     LATERAL (SELECT outcome(mended(mutated_bytes(state))) FROM generate_series(1, 1500)) o
GROUP BY kind ORDER BY kind;
