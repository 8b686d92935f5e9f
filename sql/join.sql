-- The join path: what it recognizes, what it refuses, and what it reports.
\pset format unaligned

CREATE TABLE a (id integer PRIMARY KEY, k integer, name text);
CREATE TABLE b (k bigint, m smallint, price numeric);
CREATE TABLE c (m integer, tag varchar(9));
INSERT INTO a VALUES (1, 1, 'one'), (2, 1, 'two'), (3, 2, NULL), (4, 9, 'dangles'), (5, NULL, 'null');
INSERT INTO b VALUES (1, 1, 1.0), (1, 2, 1.00), (2, 2, 5), (2, 2, 5), (7, 1, 0), (NULL, 1, 0);
INSERT INTO c VALUES (1, 'x'), (2, 'x'), (2, 'y'), (3, 'z');
CREATE VIEW ab AS SELECT id, name, k, m FROM a JOIN b USING (k);

-- The nodes of the tree, if the join path returns exactly the query's distinct rows.
CREATE FUNCTION nodes(query text, VARIADIC params text[] DEFAULT '{}') RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    ASSERT (SELECT array_agg(answer ORDER BY answer)
            FROM diverse_topk(query, 1000, params => params, options => '{"strategy": "join"}'))
           = (SELECT array_agg(answer ORDER BY answer)
              FROM diverse_topk(query, 1000, params => params, options => '{"strategy": "scan"}'));
    RETURN (SELECT regexp_replace(value, '\s+', ' ', 'g')
            FROM diverse_explain(query, 1, params => params, options => '{"strategy": "join"}')
            WHERE item = 'tree');
EXCEPTION WHEN feature_not_supported THEN
    RETURN SQLERRM;
END $$;
\pset tuples_only on

-- Spellings
SELECT nodes(query) FROM unnest(ARRAY[
    'SELECT name, tag FROM a JOIN b ON a.k = b.k JOIN c ON c.m = b.m',
    'SELECT name, tag FROM a JOIN (b JOIN c USING (m)) bc USING (k)',
    'SELECT * FROM a NATURAL JOIN b NATURAL JOIN c',
    'SELECT DISTINCT name FROM a, b, c WHERE (a.k = b.k AND b.m = c.m) AND tag = ''y''',
    'SELECT id, tag FROM a CROSS JOIN c',
    'SELECT x.id, y.id FROM a x JOIN a y ON (x.k, x.name) = (y.k, y.name)',
    'SELECT id, m FROM a JOIN b ON a.id + 1 = b.k * 2',
    'SELECT 7, upper(name), a, b.ctid, m + 1 FROM a JOIN b USING (k)',
    'SELECT FROM a, b',
    'SELECT name, tag FROM ab JOIN c USING (m)',
    'SELECT name, tag FROM (SELECT * FROM ab ORDER BY -id) sorted JOIN c USING (m)',
    'SELECT ab, tag FROM (SELECT id, k AS m FROM a) ab JOIN c USING (m)',
    'WITH w AS (SELECT DISTINCT k, m FROM b) SELECT x.k, y.k FROM w x JOIN w y USING (m)',
    'SELECT name, tag FROM a, LATERAL (SELECT tag FROM c WHERE m = a.k) l',
    'SELECT name FROM a WHERE EXISTS (SELECT FROM b WHERE b.k = a.k AND m IN (SELECT m FROM c))',
    'SELECT name FROM a WHERE (k, id) IN (SELECT k, max(m) FROM b GROUP BY k)',
    'SELECT name, m FROM a JOIN b USING (k) WHERE NOT EXISTS (SELECT FROM c WHERE c.m = a.id + 2)',
    'SELECT name, m FROM a JOIN b ON a.k = b.k AND (a.id < b.m OR b.price > a.id)'
]) query;
SELECT nodes('SELECT name, $2 || tag FROM a JOIN c ON m = k AND id + m <> $1 WHERE id < $1 + 9', '3', 'tag ');

-- Whatever else is in FROM is one atom.
SELECT nodes(query) FROM unnest(ARRAY[
    'SELECT name, n FROM a JOIN (SELECT k, count(*) AS n FROM b GROUP BY k) s USING (k)',
    'SELECT name, g FROM a JOIN generate_series(1, 2) g ON g = k JOIN (VALUES (1), (3)) v(id) USING (id)',
    'SELECT name, tag FROM (SELECT * FROM a LEFT JOIN b USING (k) OFFSET 0) s JOIN c USING (m)',
    'WITH w AS MATERIALIZED (TABLE ab) SELECT name, tag FROM w JOIN c USING (m)',
    'WITH RECURSIVE t(m) AS (SELECT 1 UNION SELECT 2 FROM t) SELECT m, tag FROM t JOIN c USING (m)',
    'SELECT total, tag FROM (SELECT id + m AS total, m FROM a JOIN b USING (k)) s JOIN c USING (m)',
    'SELECT name, price FROM (SELECT DISTINCT name, price, m FROM a, b ORDER BY 1) sorted',
    'SELECT tag, price > 2 FROM (SELECT DISTINCT price FROM b) s, c'
]) query;

-- Refusals
SELECT nodes(query) FROM unnest(ARRAY[
    'SELECT name, m FROM a LEFT JOIN b ON a.k < b.k',
    'SELECT name FROM ab ORDER BY id + m',
    'SELECT price::text FROM (SELECT DISTINCT name, price FROM a, b ORDER BY 1) sorted',
    'SELECT name FROM ab LIMIT 9',
    'SELECT name FROM ab WHERE random() < 2',
    'SELECT count(*) FROM ab',
    'SELECT id FROM a EXCEPT SELECT m FROM c',
    'SELECT id + m FROM ab',
    'SELECT (SELECT min(tag) FROM c WHERE c.m = ab.m) FROM ab',
    'SELECT name FROM a, b WHERE NOT EXISTS (SELECT FROM c WHERE c.m = a.k + b.m)',
    'SELECT g FROM a, c, generate_series(m, id) g',
    'SELECT 1',
    (SELECT 'SELECT FROM ' || string_agg('c c' || i, ', ') FROM generate_series(1, 101) i)
]) query;
SELECT count(*) FROM diverse_topk('TABLE ab', 1, options => '{"strategy": "join", "search": "exact"}');
SELECT count(*) FROM diverse_topk('TABLE ab', 1, vol_ball('{id,m}'), options => '{"strategy": "join"}');

-- Keys compare as their operator does, and values come from their own row.
CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE DOMAIN code AS text;
CREATE TABLE l (n numeric, d date, f real, t text, e mood, w text, xs integer[], p point, j json);
CREATE TABLE r (n numeric, d timestamp, f float8, t code, e mood, w name, xs integer[], p point, j json);
INSERT INTO l VALUES (1.0, '2020-01-01', 0.5, 'abc', 'sad', 'w', '{1,NULL}', '(0,0)', '{"a": 1}'),
                     (2, 'infinity', 0.1, 'Abc', 'glad', 'v', '{2}', '(1,1)', '{"a":1}');
INSERT INTO r VALUES (1.00, '2020-01-01', 0.5, 'ABC', 'sad', 'w', '{1,NULL}', '(0,0)', '[]'),
                     (3, '2020-01-01 12:00', 0.1, 'abc', 'sad', 'u', '{3}', '(2,2)', '[]');
SELECT key, string_agg(answer::text, ' ' ORDER BY answer::text)
FROM unnest(ARRAY['l.n = r.n', 'l.d = r.d', 'l.f = r.f', 'l.t = r.t', 'l.e = r.e',
                  'l.w = r.w', 'l.xs = r.xs', 'l.p ~= r.p']) key,
     diverse_topk('SELECT l.n AS l, r.n AS r FROM l JOIN r ON ' || key, 9, options => '{"strategy": "join"}')
GROUP BY key ORDER BY key;
SELECT nodes('SELECT l.t, r.t, l.p, l.j, r.xs FROM l JOIN r ON l.t = r.t');

-- Rows of two composite types compare by position.
CREATE TABLE p1 AS SELECT 1 AS x, 2 AS y UNION ALL SELECT 3, NULL;
CREATE TABLE p2 AS SELECT 1 AS y, 2 AS x UNION ALL SELECT 3, NULL UNION ALL SELECT 2, 1;
SELECT condition, string_agg(answer::text, ' ' ORDER BY answer::text)
FROM unnest(ARRAY['p1 = p2', 'p1 = p2 AND p1.x = p2.y', 'p1 *= p2']) condition,
     diverse_topk('SELECT p1.x, p2.y FROM p1 JOIN p2 ON ' || condition, 9)
GROUP BY condition ORDER BY condition;
SELECT nodes('SELECT p1.x, p2.y FROM p1 JOIN p2 ON p1 = p2');

-- A key is found in every arm of an OR, and under NOT.
SELECT nodes('SELECT id, m FROM a, b WHERE ' || condition) FROM unnest(ARRAY[
    '(a.k = b.k AND id = 1 AND m = 1) OR (id > 1 AND a.k = b.k AND m = 2)',
    'a.k = b.k OR (a.k = b.k AND id = m)',
    'NOT (a.k <> b.k OR id = 1)',
    '(a.k = b.k AND id = 1) OR id = m'
]) condition;

-- A function sees a value as it is stored: short, compressed, or out of line.
CREATE TABLE docs (k integer, body text, loose text);
ALTER TABLE docs ALTER loose SET STORAGE external;
INSERT INTO docs VALUES (1, 'x', NULL), (2, repeat('x', 10000), repeat('x', 10000));
CREATE FUNCTION size_of(text) RETURNS integer STABLE LANGUAGE plpgsql AS 'BEGIN RETURN pg_column_size($1); END';
SELECT nodes(query) FROM unnest(ARRAY[
    'SELECT id, pg_column_size(body), pg_column_size(loose), pg_column_compression(body), body FROM a JOIN docs USING (k)',
    'SELECT id, size_of(body), size_of(loose) + length(loose) FROM a JOIN docs USING (k)',
    'SELECT id, docs.k FROM a JOIN docs ON pg_column_size(body) < 1000 * id'
]) query;

-- The select list is not evaluated, nor a score read, on rows that join nothing.
SELECT nodes('SELECT name, 1 / price FROM a JOIN b USING (k)');
SELECT max(volume) FROM diverse_topk('SELECT id, price - 1 AS score FROM a JOIN b USING (k)', 9, 'score',
                                     options => '{"strategy": "join"}');
SELECT nodes('SELECT name, 1 / (id - 1) FROM a JOIN b ON a.k = b.k AND id > m');
SELECT nodes('SELECT name, to_tsquery(CASE id WHEN 1 THEN ''&'' ELSE ''x'' END) FROM a JOIN b ON a.k = b.k AND id > m');

-- One condition guards another as it does in the plain query: by cost, then from the inside out.
SELECT nodes('SELECT id, m FROM a JOIN b ON a.k = b.k AND 6 / (id - m) > 1 AND id <> m');
SELECT nodes('SELECT * FROM (SELECT id, m FROM ab WHERE id + 0 + 0 <> m) s WHERE 6 / (id - m) > 1');
SELECT count(*) FROM diverse_topk('SELECT 1 / (id - 1) FROM ab', 1, options => '{"strategy": "join"}');
\pset tuples_only off

-- The annotated relations, in a read-only transaction
BEGIN READ ONLY;
SELECT * FROM diverse_annotations('SELECT name, k, m FROM a JOIN b USING (k) JOIN c USING (m)',
                                  vol_pos(weights => '{"m": {"2": 5}}'),
                                  given => '[{"name": "one", "k": 2, "m": 1}]')
ORDER BY node, tuple::text;
COMMIT;

-- Counts past 2^64: 1000^7 answers for each of two values of k
CREATE TABLE n AS SELECT i, i % 2 AS k FROM generate_series(1, 2000) i;
ANALYZE n;
\set huge 'SELECT * FROM n JOIN n n2 USING (k) JOIN n n3 USING (k) JOIN n n4 USING (k) JOIN n n5 USING (k) JOIN n n6 USING (k) JOIN n n7 USING (k)'
SELECT * FROM diverse_explain(:'huge', 10) WHERE item <> 'memory';
SELECT query_volume(:'huge') AS pos, query_volume(:'huge', 'provenance') AS provenance,
       query_volume(:'huge', vol_pos('{k}', decay => 0.5)) AS decayed,
       query_volume(:'huge', vol_score('k')) AS scores,
       query_volume(:'huge' || ' WHERE n.i < n2.i', vol_pos('{i}')) AS conditional;

-- Two answers with 10^12 derivations each
SELECT gain, volume FROM diverse_topk(
    'SELECT p.k FROM n p, n q, n r, n s, n t, n u
     WHERE p.k = q.k AND q.i = r.i AND r.k = s.k AND s.i = t.i AND t.k = u.k', 5);
SELECT answer, count(*) FROM answer_provenance('SELECT k FROM n JOIN n n2 USING (k) JOIN n n3 USING (k) JOIN n n4 USING (k)')
GROUP BY 1 ORDER BY 1;
CREATE TABLE clique AS SELECT s, t FROM generate_series(1, 60) s, generate_series(1, 60) t;
SELECT count(*), count(DISTINCT answer), max(volume) FROM diverse_topk(
    'SELECT p.s % 2 AS first, u.t % 3 AS last FROM clique p, clique q, clique r, clique s, clique t, clique u
     WHERE p.t = q.s AND q.t = r.s AND r.t = s.s AND s.t = t.s AND t.t = u.s', 100);

-- Ties do not depend on the order of the rows.
CREATE TABLE reversed AS SELECT * FROM n ORDER BY i DESC;
SELECT count(DISTINCT picks) FROM unnest('{n,reversed}'::text[]) t, LATERAL (
    SELECT jsonb_agg(answer ORDER BY rank) AS picks
    FROM diverse_topk(format('SELECT * FROM %1$s JOIN %1$s n2 USING (k)', t), 50)) p;

-- auto does not believe the planner, which expects few rows here and many there.
CREATE FUNCTION why(query text) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(value, ': ') FROM diverse_explain(query, 3) WHERE item IN ('strategy', 'reason')
$$;
CREATE TABLE big (id integer PRIMARY KEY, k integer);
INSERT INTO big SELECT i, i % 10 FROM generate_series(1, 50000) i;
ANALYZE big;
\pset tuples_only on
SELECT why(query) FROM unnest(ARRAY[
    'SELECT * FROM big x JOIN big y USING (k) JOIN big z USING (k)
     WHERE x.id + 0 = x.id AND x.k + 0 = x.k AND y.id + 0 = y.id AND y.k + 0 = y.k AND z.id + 0 = z.id',
    'SELECT * FROM big x JOIN big y ON y.id BETWEEN x.id AND x.id + 1',
    'SELECT lo, k FROM generate_series(0, 49999, 250) lo JOIN big ON id BETWEEN lo AND lo + 249',
    'SELECT * FROM big x JOIN big y ON y.id > x.id',
    'SELECT * FROM big x JOIN big y ON y.id = x.k WHERE x.id = 77',
    'SELECT x.id, 1 / (y.id - 1) FROM big x JOIN big y ON y.id > x.id WHERE x.id < 4',
    'TABLE big',
    'SELECT * FROM a FULL JOIN b USING (k)'
]) query;

-- A selective join reads only what it needs.
BEGIN;
SELECT seq_tup_read + idx_tup_fetch AS before FROM pg_stat_xact_user_tables WHERE relname = 'big' \gset
SELECT count(*) FROM diverse_topk('SELECT * FROM big x JOIN big y ON y.id = x.k WHERE x.id = 77', 3);
SELECT seq_tup_read + idx_tup_fetch - :before < 100 FROM pg_stat_xact_user_tables WHERE relname = 'big';
COMMIT;

-- A filter on a key holds for the other side too, and the index can serve it.
BEGIN;
SELECT seq_tup_read + idx_tup_fetch AS before FROM pg_stat_xact_user_tables WHERE relname = 'big' \gset
SELECT count(*) FROM diverse_topk('SELECT * FROM n JOIN big ON id = i WHERE i BETWEEN 7 AND $1', 9, params => '{9}',
                                  options => '{"strategy": "join"}');
SELECT seq_tup_read + idx_tup_fetch - :before < 100 FROM pg_stat_xact_user_tables WHERE relname = 'big';
COMMIT;

-- Tables that do not fit are scanned, unless that would mean computing a huge join.
CREATE TABLE padded AS SELECT id, k, repeat(id::text, 100) AS pad FROM big;
ANALYZE padded;
SET voldiv.max_memory = '16MB';
SELECT value FROM diverse_explain('SELECT x.k, x.pad FROM padded x JOIN n ON n.i <= 8 AND n.k = x.k % 2', 1, vol_pos('{k}'))
WHERE item = 'reason';
\set VERBOSITY terse
SELECT count(*) FROM diverse_topk('SELECT DISTINCT x.pad FROM padded x JOIN padded y USING (k)', 1);
