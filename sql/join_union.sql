-- UNION and UNION ALL on the join path: one coverage for all arms, and an answer
-- of two arms is one answer, with the provenance of both.
\set ECHO none
\i test/sql/oracle.sql
\i test/sql/random_join.sql
\i test/sql/both_paths.sql
\set ECHO all
SET jit = off;

-- Arms with the columns o1, o2 and o3, and their derivations for the oracle.
CREATE FUNCTION random_union(narms integer, conditions integer, OUT query text, OUT derivations text)
LANGUAGE plpgsql AS $$
DECLARE
    q record;
    columns text;
BEGIN
    FOR i IN 1 .. narms LOOP
        LOOP
            q := random_query(random_int(1 + conditions, 3), 0, random_int(0, conditions));
            EXIT WHEN q.query NOT LIKE '%.tags%';
        END LOOP;
        columns := format('o1, o2, %s AS o3', random_of(q.columns[cardinality(q.columns)], 'o1', i::text, 'NULL::integer'));
        query := concat_ws(random_of(' UNION '::text, ' UNION ALL '), query, format('SELECT %s FROM (%s) arm', columns, q.query));
        derivations := concat_ws(' UNION ALL ', derivations, format('SELECT %s, origins FROM (%s) arm', columns, q.derivations));
    END LOOP;
    IF random() < 0.3 THEN
        query := format(random_of('SELECT * FROM (%s) u'::text, 'WITH u AS (%s) SELECT * FROM u') || ' WHERE o2 > 0', query);
        derivations := format('SELECT * FROM (%s) u WHERE o2 > 0', derivations);
    END IF;
END $$;

CREATE FUNCTION trial(narms integer, conditions integer, kinds text[]) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    columns text[] := '{o1,o2,o3}';
    options jsonb := '{"strategy": "join"}';
    u record;
    assignment volume_assignment;
    report jsonb;
BEGIN
    PERFORM random_tables(5, 12, spread => random_of(2, 3, 4));
    u := random_union(narms, conditions);
    assignment := dyadic_assignment(u.query, columns, kinds);
    PERFORM oracle_load(u.query, assignment, u.derivations);

    SELECT jsonb_object_agg(item, value) INTO report
    FROM diverse_explain(u.query, 2147483647, assignment, options => options);
    ASSERT (report ->> 'picked')::integer = (SELECT count(*) FROM oracle_answer), u.query;
    ASSERT report ->> 'answers' = report ->> 'picked' IS NOT FALSE, u.query;
    ASSERT (report ->> 'upper_bound')::float8 >= oracle_volume() - 1e-9, u.query;

    PERFORM check_same_picks(format('%s ORDER BY %s', u.query, total_order('', columns)), 25, assignment, random_options());
    PERFORM check_same_picks(format('SELECT o1, o2 FROM (%s) u ORDER BY -o3, %s', u.query, total_order('', '{o1,o2}')),
                             9, dyadic_assignment(u.query, '{o1,o2}', kinds)) WHERE conditions = 0;
    RETURN oracle_check(u.query, random_int(1, 30), assignment, options || random_options());
EXCEPTION WHEN feature_not_supported THEN
    ASSERT conditions > 0 AND SQLERRM LIKE '%provenance with a condition%', u.query || ': ' || SQLERRM;
    RETURN 0;
END $$;

SELECT setseed(0.75);
SELECT sum(trial(2 + i % 3, i % 3 / 2, '{pos,elem,hierarchy,score}')) > 200 AS by_values FROM generate_series(1, 40) i;
SELECT sum(trial(2 + i % 2, i % 5 / 4, '{provenance,provenance,pos}')) > 200 AS by_origins FROM generate_series(1, 40) i;

-- Trips that are too many for the trial, so that "auto" takes the join path.
CREATE TABLE legs AS SELECT i % 12 AS src, i * 7 / 12 % 12 AS dst, i % 5 AS line FROM generate_series(1, 150) i;
ANALYZE legs;
CREATE VIEW trips AS
SELECT a.src, b.dst, a.line FROM legs a JOIN legs b ON b.src = a.dst WHERE a.line < 3
UNION
SELECT a.src, c.dst, c.line FROM legs a JOIN legs b ON b.src = a.dst JOIN legs c ON c.src = b.dst WHERE a.src > 2;
SELECT item, value FROM diverse_explain('TABLE trips', 5) WHERE item IN ('strategy', 'answers', 'width', 'tree');
SELECT node, parent, source, count(*), max(best) FROM diverse_annotations('TABLE trips') GROUP BY 1, 2, 3 ORDER BY 1;

-- A materialized WITH query is computed, and so is the judge.
\set computed 'WITH t AS MATERIALIZED (TABLE trips) TABLE t'
SELECT assignment, abs(query_volume('TABLE trips', assignment) - query_volume(:'computed', assignment)) < 1e-9 AS same
FROM unnest(ARRAY['pos', 'elem', 'hierarchy', 'provenance', vol_pos(decay => 0.99), vol_score('line')]) assignment;
\set listed '[{"src": 3, "dst": 1, "line": 2}, {"src": 0, "dst": 4, "line": 0}, {"src": 0, "dst": 0, "line": 4}]'
SELECT count(*) > 0 AS some, count(*) FILTER (WHERE a IS NULL OR b IS NULL) AS different
FROM (SELECT p::text FROM answer_provenance('TABLE trips', answers => :'listed') p) x(a)
FULL JOIN (SELECT p::text FROM answer_provenance(:'computed', answers => :'listed') p) y(b) ON a = b;
SELECT count(*) > 0 AS some, count(*) FILTER (WHERE a IS NULL OR b IS NULL) AS different
FROM (SELECT p::text FROM answer_provenance('TABLE trips') p) x(a)
FULL JOIN (SELECT p::text FROM answer_provenance(:'computed') p) y(b) ON a = b;

CREATE TABLE a (k integer, n smallint, t varchar(9), x numeric);
CREATE TABLE b (k integer, n bigint, t text COLLATE "C", x real);
INSERT INTO a VALUES (1, 1, 'p', 1.0), (2, 2, 'Q', 0.1), (3, 0, 'r', 1.00);
INSERT INTO b VALUES (1, 1, 'p', 1), (2, 5000000000, 's', 0.1), (2, NULL, NULL, NULL);
\set ab ' FROM a JOIN b USING (k) '

-- Types and collations are those of the union.  Arms that are sorted one by one
-- come one by one.
SELECT check_same_picks(replace(query, '@', :'ab'), 9, 'pos') FROM unnest(ARRAY[
    'SELECT a.n, a.t@UNION SELECT b.n, b.t@ORDER BY t DESC, n',
    'SELECT a.n@UNION ALL SELECT b.x@UNION ALL SELECT a.x::float8@ORDER BY 1',
    'SELECT NULL, ''z''@UNION SELECT b.n, b.t@ORDER BY 2, 1',
    '(SELECT b.t@ORDER BY b.n DESC) UNION ALL (SELECT a.t@ORDER BY a.x)',
    'SELECT * FROM (SELECT a.t@UNION SELECT b.t@) u UNION ALL SELECT max(t) FROM a ORDER BY 1',
    'SELECT a.n, a.t@UNION ALL SELECT 0, ''none'' UNION VALUES (1, ''p'') ORDER BY 1, 2',
    'SELECT n + 1 FROM (SELECT DISTINCT * FROM (SELECT a.n, k@UNION ALL SELECT b.n, k@) u) d ORDER BY 1',
    'WITH w AS (SELECT k, a.t@) SELECT w.t FROM w JOIN b USING (k) UNION SELECT b.t FROM w, b ORDER BY 1']) query;

-- Answers are counted if a column tells the arms apart.  One that is computed
-- from several tables does not.
SELECT tags, value AS answers
FROM (VALUES ('{1,2}'::text[]), ('{a.n + b.k,b.k + a.n}')) v(tags),
     diverse_explain(format('SELECT k, a.n, %s AS tag%s UNION SELECT k, a.n, %s%2$s', tags[1], :'ab', tags[2]), 1,
                     vol_pos('{k}'), options => '{"strategy": "join"}')
WHERE item = 'answers';

-- What is scanned
SELECT value FROM unnest(ARRAY[
    'SELECT a.n@INTERSECT SELECT b.n@',
    'SELECT a.n@UNION SELECT b.n@LIMIT 2',
    'SELECT a.n@UNION SELECT count(*)@',
    'SELECT x::text FROM (SELECT a.x@UNION SELECT a.x + 0.000@) u',
    'SELECT x::text FROM (SELECT DISTINCT * FROM (SELECT a.x@UNION ALL SELECT a.x + 0.000@) u) d',
    'SELECT a.x@UNION SELECT a.x + 0.000@UNION ALL SELECT a.x::float8@',
    'WITH w AS (TABLE a LIMIT 2) SELECT w.n FROM w, b UNION SELECT b.n FROM w, b',
    'SELECT k FROM a UNION SELECT k FROM b',
    'SELECT k@' || repeat('UNION SELECT k@', 32)]) query,
    diverse_explain(replace(query, '@', :'ab'), 1)
WHERE item = 'reason';

-- The errors and the rights of the plain query: no row with n = 0 joins, and a
-- view that hides rows is not taken apart.
\set VERBOSITY terse
\set join '{"strategy": "join"}'
SELECT count(*) FROM diverse_topk(replace('SELECT 2 / a.n@UNION SELECT k@', '@', :'ab'), 9, options => :'join');
SELECT count(*) FROM diverse_topk(replace('SELECT k@UNION SELECT 2 / (a.n - 1)@', '@', :'ab'), 9, options => :'join');
CREATE ROLE regress_union_reader;
GRANT SELECT ON trips, b TO regress_union_reader;
GRANT SELECT (k) ON a TO regress_union_reader;
SET ROLE regress_union_reader;
SELECT count(*) FROM diverse_topk(replace('SELECT k@UNION SELECT b.n@', '@', :'ab'), 9, options => :'join');
SELECT count(*) FROM diverse_topk(replace('SELECT k@UNION SELECT a.n@', '@', :'ab'), 9, options => :'join');
SELECT DISTINCT source FROM diverse_annotations('TABLE trips');
RESET ROLE;
DROP OWNED BY regress_union_reader;
DROP ROLE regress_union_reader;
