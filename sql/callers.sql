-- Calls from wherever SQL allows one, on both paths.
\pset format unaligned
\pset tuples_only on

-- Group g has g values of v in each table, so the join has g * g answers in it.
CREATE TABLE a AS SELECT g, v FROM generate_series(1, 4) g, generate_series(1, g) v;
CREATE TABLE b AS TABLE a;
CREATE TABLE big AS SELECT n % 2 AS g, n AS v FROM generate_series(1, 600) n;
ANALYZE;
CREATE VIEW strategies AS
SELECT jsonb_build_object('strategy', s) AS options FROM unnest('{auto,scan,join}'::text[]) s;
\set pairs '''SELECT a.v AS x, b.v AS y FROM a JOIN b USING (g) WHERE g = $1'''
\set large '''SELECT a.v AS x, b.v AS y FROM big a JOIN big b USING (g)'''

-- LATERAL, where each argument changes from row to row, even the query's columns
SELECT g, array_agg(picked), array_agg(volume)
FROM generate_series(0, 4) g, strategies,
     LATERAL (SELECT count(*) AS picked, max(volume) AS volume
              FROM diverse_topk(:pairs, g + 3, g * vol_pos(), ARRAY[g::text], options => options)) t
GROUP BY g ORDER BY g;
SELECT answer FROM (VALUES ('SELECT 1 AS x'), ('SELECT ''a'' AS x, 2.5 AS y'), ('SELECT')) q(query), diverse_topk(query, 1);
SELECT count(*), sum(query_volume(:pairs, 'pos', ARRAY[g::text])) FROM a;

-- In a select list, left before its last row; and scanned again for each outer row
SELECT diverse_topk('SELECT v FROM a', 4), diverse_rows(NULL::a, 'TABLE a', 4) LIMIT 2;
SELECT count(*) FROM a WHERE EXISTS (SELECT FROM diverse_rows(NULL::b, 'TABLE b', 99) p WHERE p.v > a.v);

-- Cursors: interleaved, backward, past a rolled-back savepoint, and held
BEGIN;
DECLARE scanned SCROLL CURSOR WITH HOLD FOR
    SELECT rank, volume FROM diverse_topk(:pairs, 4, params => '{4}', options => '{"strategy": "scan"}');
DECLARE joined CURSOR WITH HOLD FOR
    SELECT n, volume FROM generate_series(1, 3) n, diverse_topk(:large, 1, n * vol_pos());
DECLARE windowed CURSOR FOR
    SELECT g, v, volume(v, 'pos') OVER (ORDER BY g, v ROWS 2 PRECEDING) FROM a;
FETCH scanned;
SAVEPOINT s;
FETCH joined;
FETCH 3 FROM windowed;
DELETE FROM big;
ROLLBACK TO s;
DELETE FROM big;
FETCH LAST FROM scanned;
FETCH joined;
FETCH 3 FROM windowed;
INSERT INTO big SELECT n % 2, n FROM generate_series(1, 600) n;
COMMIT;
FETCH BACKWARD 2 FROM scanned;
FETCH ALL FROM joined;
CLOSE ALL;

-- Picks outlive their table, toasted values too.
CREATE TABLE notes (id integer, note text);
ALTER TABLE notes ALTER note SET STORAGE external;
INSERT INTO notes SELECT n, repeat('x', 5000 * n) FROM generate_series(1, 2) n;
BEGIN;
DECLARE picks CURSOR FOR
    SELECT length(r.note || s.note)
    FROM diverse_rows(NULL::notes, 'TABLE notes', 2, vol_pos('{id}')) r,
         diverse_records('SELECT note FROM notes WHERE id = 1', 1) AS s(note text);
FETCH picks;
TRUNCATE notes;
FETCH picks;
ROLLBACK;

-- Nested: in the query, in an atom of a join, in a filter, and in the arguments
SELECT max(volume) FROM diverse_topk(format('SELECT answer FROM diverse_topk(%L, 7)', :large), 99);
CREATE FUNCTION pairs_in(g integer) RETURNS float8 STABLE
RETURN (SELECT count(*) FROM diverse_topk(:pairs, 99, params => ARRAY[g::text], options => '{"strategy": "join"}'));
CREATE FUNCTION few() RETURNS SETOF big STABLE LANGUAGE sql AS $$
    SELECT * FROM diverse_rows(NULL::big, 'SELECT a.g, a.v FROM big a JOIN big b USING (g)', 2)
$$;
SELECT count(*) FROM strategies,
    diverse_topk('SELECT a.v, b.v, pairs_in(g) FROM a JOIN b USING (g) WHERE pairs_in(b.g) = 9', 99, options => options)
GROUP BY options;
SELECT count(*) FROM strategies, diverse_topk('SELECT f.g, big.v FROM few() f JOIN big USING (g)', 999, options => options)
GROUP BY options;
SELECT rank, volume FROM diverse_topk(:large, query_volume('SELECT g FROM big')::integer,
    (SELECT vol_pos(weights => value_weights(r, 'frequency')) FROM (SELECT 0 AS x) r),
    given => (SELECT jsonb_agg(answer) FROM diverse_topk(:large, 3)));
SELECT query_volume('SELECT volume(v, ''pos''), diverse_agg(v, 1, ''pos'' ORDER BY v) FROM a GROUP BY g');

-- Inside a trial of the plain query, which is then given up
SELECT value
FROM diverse_explain('SELECT a.v, b.v FROM big a JOIN big b USING (g) WHERE a.v > 3 OR pairs_in(a.v) > 0', 5)
WHERE item = 'strategy';

-- Exception blocks: errors from each stage are caught, and the next call works.
CREATE FUNCTION after_error(query text, assignment volume_assignment, given jsonb, options jsonb) RETURNS text
LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO a VALUES (9, 9);
    PERFORM diverse_topk(query, 3, assignment, NULL, given, options);
    RETURN 'no error';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE || ' ' || query_volume('SELECT a.g, b.v FROM a CROSS JOIN b');
END $$;
SELECT n, string_agg(DISTINCT after_error(query, assignment, given::jsonb, options), ' BUT ')
FROM strategies, (VALUES
    (1, 'SELECT FROM nowhere', 'pos', NULL),
    (2, :large, 'set', NULL),
    (3, 'SELECT -a.v AS score FROM a JOIN b USING (g)', 'score', NULL),
    (4, :large, 'pos', '[{"x": "one"}]')) c(n, query, assignment, given)
GROUP BY n ORDER BY n;
SELECT after_error('SELECT 1 / (a.v - 600), b.v FROM big a JOIN big b USING (g)', 'pos', NULL, options) FROM strategies;

-- A call sees what its transaction has written, and not what its statement is writing.
BEGIN;
INSERT INTO b VALUES (4, 5);
INSERT INTO b SELECT 4, 100 * n + query_volume(:pairs, 'pos', '{4}') FROM generate_series(1, 2) n RETURNING v;
ROLLBACK;

-- A procedure that commits between the rows of a call
CREATE TABLE log (volume float8);
DO $$
DECLARE
    pick record;
BEGIN
    FOR pick IN SELECT volume FROM generate_series(1, 2) n, diverse_topk('SELECT * FROM big a JOIN big b USING (g)', n) LOOP
        INSERT INTO log VALUES (pick.volume);
        COMMIT;
    END LOOP;
END $$;
TABLE log;

-- A trigger that runs at commit
CREATE FUNCTION report() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE NOTICE '%', query_volume('SELECT a.v, b.v FROM big a JOIN big b USING (g)');
    RETURN NULL;
END $$;
CREATE CONSTRAINT TRIGGER report AFTER INSERT ON log INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION report();
INSERT INTO log VALUES (0);

-- Prepared, with text for every argument, past the switch to a generic plan and a change of table
PREPARE pick(text, text, text, text, text) AS
    SELECT max(volume) FROM diverse_topk($1, $2::integer, $3, ARRAY[$4], NULL, $5::jsonb);
PREPARE measure(varchar) AS SELECT volume(a, $1), cardinality(diverse_agg(a, 2, $1)) FROM a;
PREPARE inferred AS SELECT query_volume($1, $2, $3);
SET plan_cache_mode = force_generic_plan;
EXECUTE pick(:pairs, '9', 'pos', '3', '{"strategy": "join"}');
EXECUTE pick(:pairs, '9', 'elem', '4', '{"strategy": "scan"}');
EXECUTE measure('pos');
EXECUTE measure('{"kind": "elem", "factor": 3}');
EXECUTE inferred(:pairs, 'pos', '{2}');
ALTER TABLE a ALTER v TYPE text, ADD w integer DEFAULT 0;
EXECUTE pick(:pairs, '9', 'elem', '4', '{"strategy": "join"}');
EXECUTE measure('pos');
RESET plan_cache_mode;

-- Inside a parallel worker, by a function that claims to be safe there
CREATE FUNCTION in_worker(options jsonb) RETURNS float8 PARALLEL SAFE LANGUAGE plpgsql AS $$
BEGIN
    RETURN (SELECT max(volume) FROM diverse_topk('SELECT x.v, y.v FROM b x JOIN b y USING (g)', 9, options => options));
END $$;
SELECT name AS force_parallel FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query') \gset
SET :force_parallel = on;
SELECT in_worker(options) FROM strategies;
