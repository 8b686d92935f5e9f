-- Parallel workers test the rows against the sieve, and the picks stay the same.
\set ECHO none
\i test/sql/error_of.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on

-- Rare values and the best scores come last.  Scores tie often.
CREATE TYPE size AS ENUM ('S', 'M', 'L', 'never');
CREATE TABLE goods AS
SELECT id, CASE WHEN id % 9973 = 0 AND id > 20000 THEN 'rare' || id ELSE 'b' || id * id % 7 END AS brand,
       nullif(id % 11, 3)::integer AS color, (enum_range(NULL::size))[1 + id % 3] AS size,
       ARRAY[id % 5, 9 * (id / 39950)] AS tags, date '2020-01-01' + (id / 39900)::integer AS day,
       CASE WHEN id % 13 = 0 THEN -1 ELSE id * 7919 % 50 + id / 39000 END AS score, repeat('x', 450) AS filler
FROM generate_series(1::bigint, 40000) id;
CREATE TABLE parted (LIKE goods) PARTITION BY HASH (id);
CREATE TABLE parted0 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 0);
CREATE TABLE parted1 PARTITION OF parted FOR VALUES WITH (MODULUS 2, REMAINDER 1);
INSERT INTO parted TABLE goods;
ANALYZE goods, parted;

SET max_parallel_workers_per_gather = 2;
SET min_parallel_table_scan_size = 0;
SET parallel_setup_cost = 0;

-- Are the picks those of reading everything, and did most rows stay away?
CREATE FUNCTION compare(query text, assignment volume_assignment, OUT same boolean, OUT filtered boolean)
LANGUAGE plpgsql AS $$
DECLARE
    picks text[];
BEGIN
    FOR read_all IN REVERSE 1..0 LOOP
        PERFORM set_config('voldiv.read_all', read_all::text, true);
        picks[read_all] := (SELECT array_agg(p ORDER BY rank) FROM diverse_topk(query, 15, assignment) p);
    END LOOP;
    same := picks[0] = picks[1];
    filtered := (SELECT value::bigint < 20000 FROM diverse_explain(query, 15, assignment) WHERE item = 'rows_read');
END $$;

SELECT c.*, name, assignment
FROM (VALUES ('goods', vol_pos('{brand,color,size}')),
             ('goods', vol_pos('{brand,day}', '{"day": {"2020-01-02": 9}, "id": 1}', 0.5)),
             ('goods', vol_elem('{color,tags}') + vol_set('{tags}')),
             ('parted', vol_hierarchy('{size,brand}')),
             ('parted', vol_pos('{brand,color}') + 0.1 * vol_score('score'))) cases(name, assignment),
     compare(format('SELECT * FROM %s WHERE score >= 0', name), assignment) c;

-- The sieve is tested before a costlier condition, and meets negative scores.
-- The call then goes on without workers, whatever the error's code.
CREATE FUNCTION is_bad(score bigint) RETURNS integer IMMUTABLE PARALLEL SAFE COST 10
LANGUAGE plpgsql AS 'BEGIN RETURN (score < 0)::integer; END';
SET parallel_tuple_cost = 1;
SELECT * FROM compare('SELECT * FROM goods WHERE is_bad(score) <> 1', vol_pos('{brand}') + vol_score('score'));
CREATE FUNCTION label(score bigint) RETURNS text IMMUTABLE PARALLEL SAFE COST 1
LANGUAGE plpgsql AS $$ BEGIN IF score < 0 THEN RAISE SQLSTATE 'U0001'; END IF; RETURN score; END $$;
SELECT * FROM compare('SELECT *, label(score) FROM goods WHERE is_bad(score) <> 1', vol_pos('{label}') + 'score');
SELECT error_of($$SELECT compare('SELECT id, brand, filler, 39999 - id AS score FROM goods', vol_pos('{brand}') + 'score')$$);

-- Row security comes first, and the function is the caller's to run.
CREATE ROLE regress_voldiv_workers;
GRANT SELECT (id, brand, score, filler) ON goods TO regress_voldiv_workers;
ALTER TABLE goods ENABLE ROW LEVEL SECURITY;
CREATE POLICY good ON goods USING (is_bad(score) <> 1);
SET ROLE regress_voldiv_workers;
SELECT * FROM compare('SELECT id, brand, score, filler FROM goods', vol_pos('{brand}') + vol_score('score'));
RESET ROLE;
REVOKE EXECUTE ON FUNCTION volume_sieve FROM PUBLIC;
SET ROLE regress_voldiv_workers;
SELECT * FROM compare('SELECT id, brand, score, filler FROM goods', vol_pos('{brand}') + vol_score('score'));
RESET ROLE;
DROP OWNED BY regress_voldiv_workers;
DROP ROLE regress_voldiv_workers;

-- With "a" covered, a contest was won with gain 0.  Another version of the
-- format, or another type, lets every row pass.
SELECT c, volume_sieve('{1,pos,9,1,c,pg_catalog.text,-1,Infinity,cover,a,contest,0,1}', c), volume_sieve('{2}', c),
       volume_sieve('{1,pos,9,1,c,pg_catalog.int4,-1,Infinity,cover,1,contest,0,1}', c)
FROM (VALUES ('a'), ('b'), (NULL)) v(c);
SELECT error_of(format('SELECT volume_sieve(%s) FROM (VALUES (1), (2)) v(c)', arguments)) FROM unnest(ARRAY[
    'NULL, c', 'ARRAY[c::text], c', $$'{1}', VARIADIC ARRAY[c]$$, $$'{}', c$$, $$'{1,NULL}', c$$, $$'{1,pos,1,0}', c$$,
    $$'{1,pos,1,1,c,NULL}', c$$, $$'{1,pos,1,2,c,pg_catalog.int4,-1,d,pg_catalog.int4,-1}', c$$, $$'{1,ball,1,1,c,pg_catalog.int4,-1}', c$$,
    $$'{1,provenance,1,1,c,pg_catalog.int4,-1}', c$$, $$'{1,pos,1,1,c,pg_catalog.int4,-1,NaN}', c$$,
    $$'{1,pos,1,1,c,pg_catalog.int4,-1,0,jump}', c$$, $$'{1,pos,1,1,c,pg_catalog.int4,-1,0,cover,x}', c$$]) arguments;

-- A weight's key that only a subtransaction can try on a column's type
CREATE DOMAIN digit AS integer CHECK (1 / VALUE >= 0);
RESET parallel_tuple_cost;
CREATE TABLE mixed AS SELECT id, brand, ARRAY[1 + id % 5]::digit[] AS digits, filler FROM goods;
ANALYZE mixed;
SELECT same FROM compare('TABLE mixed', vol_elem('{brand,digits}', '{"{0}": 2}'));
SELECT * FROM compare('TABLE mixed', vol_elem('{brand,digits}'));
