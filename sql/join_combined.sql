-- Columns that are computed from several tables, on the join path
\set ECHO none
\i test/sql/oracle.sql
\i test/sql/random_join.sql
\i test/sql/both_paths.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on
SET jit = off;
\set join 'options => ''{"strategy": "join"}'''

CREATE TABLE a (k integer, name text, price integer);
CREATE TABLE b (k integer, name text, price numeric);
INSERT INTO a VALUES (1, 'x', 1), (1, 'xy', 2), (2, 'x', 3), (3, 'alone', NULL);
INSERT INTO b VALUES (1, 'yz', 2), (1, 'z', 1), (2, 'z', 0.5), (4, 'dear', 100);

-- x || yz and xy || z are one answer, also against given.
\set labels 'SELECT k, a.name || b.name AS label FROM a JOIN b USING (k) ORDER BY k, a.name COLLATE "C", b.name COLLATE "C"'
SELECT answer, gain FROM diverse_topk(:'labels', 9, vol_pos('{k}'), :join);
SELECT answer FROM diverse_topk(:'labels', 9, vol_pos('{k}'), given => '[{"k": 1, "label": "xyz"}, {"k": 1}]', :join);
SELECT answer FROM diverse_topk(:'labels', 9, vol_pos('{k}'), options => '{"strategy": "join", "max_per": {"label": 1}}');

-- A sum divides over the tree.  Rows that join nothing may be NULL or too dear.
\set sums 'SELECT a.name, 10 - a.price - b.price AS score FROM a JOIN b USING (k)'
SELECT answer, gain FROM diverse_topk(:'sums', 9, 'score', :join) ORDER BY gain DESC, answer;
SELECT query_volume(:'sums', 'score');
SELECT value::float8 >= 8 + 7 AS bounds_the_best FROM diverse_explain(:'sums', 2, 'score', :join) WHERE item LIKE '%bound';

-- The nullable side has the key that it was looked up by.
SELECT answer, gain FROM diverse_topk('SELECT coalesce(b.name, a.k::text) AS name FROM a LEFT JOIN b USING (k)', 9, :join)
ORDER BY answer;

-- Provenance, where the inputs are selected
SELECT answer ->> 'label', gain
FROM diverse_topk('SELECT k, a.name AS a, b.name AS b, a.name || b.name AS label FROM a JOIN b USING (k) ORDER BY k, 2, 3', 2, 'provenance',
                  given => '[{"k": 1, "a": "x", "b": "z", "label": "xz"}, {"k": 2, "a": "x", "b": "z", "label": "no answer"}]', :join);

-- Under a total order the picks are the scan's.
CREATE FUNCTION trial() RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    score text := random_of('40 - p.c - q.c - r.c'::text, '(p.a + 2 * (r.b + q.c))::float8 / 4', '-(p.c - 20) + r.c * 0.5');
BEGIN
    PERFORM random_tables(5, 12, spread => random_of(2, 3, 4));
    RETURN check_same_picks(
        format('SELECT p.a AS o1, r.b AS o2, concat(p.c, r.c / 2) AS label, %s AS score
                FROM r1 p JOIN r2 q ON q.a = p.b JOIN r3 r ON r.a = q.b WHERE p.a + p.c >= 0 AND q.c >= 0 AND r.b + r.c >= 0
                ORDER BY r.b, p.a, p.c, q.c, r.c', score),
        random_int(1, 30),
        random_of(vol_score('score'), vol_pos('{o1,o2}'), 0.25 * vol_score('score') + vol_elem('{o1,o2}', decay => 0.5)),
        random_options());
END $$;
SELECT setseed(0.5);
SELECT sum(trial()) > 500 FROM generate_series(1, 100);

-- What is scanned
SELECT value FROM (VALUES
    ('a.name || b.name AS label', vol_pos()),
    ('a.price * b.price AS score', 'score'),
    ('a.price::real + b.price::real AS score', 'score'),
    ('a.name || b.name AS label', 'provenance'),
    ('k, ROW(a.name, b.name) AS pair', vol_pos('{k}'))
) v(columns, assignment), diverse_explain('SELECT ' || columns || ' FROM a JOIN b USING (k)', 1, assignment)
WHERE item = 'reason';
\set VERBOSITY terse
SELECT FROM diverse_topk('SELECT a.price + b.price AS score FROM a LEFT JOIN b USING (k)', 1, 'score', :join);

-- A negative score is an error though it is not picked, as in a scan.
SELECT FROM diverse_topk('SELECT 3 - a.price - b.price AS score FROM a JOIN b USING (k)', 1, 'score', :join);
SELECT count(*) FROM diverse_topk('SELECT 0.3 - a.price * 0.1 - b.price * 0.1 + 0.1 AS score FROM a JOIN b USING (k)', 1, 'score', :join);

-- A pick's error is raised, and none of a pair that does not join.
SELECT FROM diverse_topk('SELECT k, 1 / (a.price - b.price) FROM a JOIN b USING (k)', 9, vol_pos('{k}'), :join);
SELECT count(*) FROM diverse_topk('SELECT k, 1 / (a.price + b.price - 1.5) FROM a JOIN b USING (k)', 9, vol_pos('{k}'), :join);

-- 10^13 rows make 25 answers, and no more can be found.
CREATE TABLE legs AS SELECT i % 2 AS src, i % 3 % 2 AS dst, i % 7 AS price FROM generate_series(1, 3000) i;
ANALYZE legs;
SET statement_timeout = '20s';
SELECT string_agg(gain::text, ' ') FROM diverse_topk(
    'SELECT 24 - p.price - q.price - r.price - s.price AS score
     FROM legs p JOIN legs q ON q.src = p.dst JOIN legs r ON r.src = q.dst JOIN legs s ON s.src = r.dst', 99, 'score');
