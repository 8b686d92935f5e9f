-- Outer joins, lateral look-ups and NOT EXISTS on the join path.  The generator
-- of test/fuzz judges the picks of many more.
\pset format unaligned
\pset tuples_only on
SET jit = off;

CREATE TABLE a (id integer, k integer, tags text[]);
CREATE TABLE b (k bigint, m integer, price numeric);
CREATE TABLE c (m integer, id integer, tag text);
INSERT INTO a VALUES (1, 1, '{p,q}'), (2, 1, '{}'), (3, 2, NULL), (4, 9, '{p}'), (5, NULL, '{r}');
INSERT INTO b VALUES (1, 1, 0), (1, 7, 2), (2, NULL, 5), (7, 1, 0), (NULL, 2, 1);
INSERT INTO c VALUES (1, 1, 'x'), (1, 3, 'y'), (2, 4, 'z'), (0, 4, 'w'), (NULL, 5, 'n');

-- The tree, if the join path has just the rows of the plain query; or its refusal.
CREATE FUNCTION tree(query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    plain jsonb[];
BEGIN
    EXECUTE format('SELECT array_agg(DISTINCT to_jsonb(q)) FROM (%s) q', query) INTO plain;
    ASSERT plain = (SELECT array_agg(answer ORDER BY answer) FROM diverse_topk(query, 1000, options => '{"strategy": "join"}')), query;
    RETURN (SELECT regexp_replace(value, '\s+', ' ', 'g') FROM diverse_explain(query, 1, options => '{"strategy": "join"}')
            WHERE item = 'tree');
EXCEPTION WHEN feature_not_supported THEN
    RETURN SQLERRM;
END $$;

-- An unmatched row is an answer, and its NULLs cover nothing.
SELECT answer, gain FROM diverse_topk('SELECT id, b.k, m FROM a LEFT JOIN b USING (k) ORDER BY id, m', 9,
                                      options => '{"strategy": "join", "until_covered": true}');

-- Filters in ON and in WHERE, and expressions of the nullable side
SELECT tree('SELECT id, m FROM a LEFT JOIN b ON a.k = b.k ' || rest) FROM unnest(ARRAY[
    '', 'AND price > 0', 'AND id > 1', 'AND a.k = 1', 'AND b.k = id', 'AND false',
    'WHERE b.k IS NULL', 'WHERE m IS NULL', 'WHERE coalesce(price, 9) > 4', 'WHERE price > 0',
    'WHERE NOT EXISTS (SELECT FROM c WHERE c.m = b.m)', 'WHERE id IS DISTINCT FROM m'
]) rest;

-- Chains and nestings
SELECT tree(query) FROM unnest(ARRAY[
    'SELECT a.id, price, tag FROM a LEFT JOIN b USING (k) LEFT JOIN c USING (m)',
    'SELECT a.id, price, tag FROM a LEFT JOIN b USING (k) LEFT JOIN c ON c.m = coalesce(b.m, 0)',
    'SELECT a.id, price, tag FROM a LEFT JOIN b USING (k) JOIN c ON c.m = coalesce(b.m, 0)',
    'SELECT a.id, price, tag FROM a LEFT JOIN b USING (k) JOIN c USING (m)',
    'SELECT a.id, price, tag FROM c JOIN b USING (m) RIGHT JOIN a USING (k)',
    'SELECT a.id, price, tag FROM c RIGHT JOIN b USING (m) RIGHT JOIN a USING (k)',
    'SELECT a.id, price, tag FROM a JOIN b USING (k) LEFT JOIN c USING (m, id)',
    'SELECT a.id, tag FROM a LEFT JOIN (SELECT k, tag FROM b JOIN c USING (m)) s USING (k)',
    'SELECT a.id, one FROM a LEFT JOIN (SELECT k, 1 AS one FROM b JOIN c USING (m)) s USING (k)',
    'SELECT a.id, s FROM a LEFT JOIN (SELECT k, m FROM b) s USING (k)',
    'SELECT a.id, price, tag FROM a FULL JOIN b USING (k) JOIN c ON c.m = coalesce(b.m, 0)',
    'SELECT a.id, price FROM a FULL JOIN b USING (k) WHERE id > 1'
]) query;

-- An unmatched row is NULL whatever the expression would make of NULL.
CREATE DOMAIN required AS integer NOT NULL;
SELECT tree(format('SELECT a.id, x FROM a LEFT JOIN (SELECT DISTINCT k, %s AS x FROM b WHERE m > 0) s USING (k)', x))
FROM unnest(ARRAY[$$m = ANY ('{}')$$, 'm::required']) x;

-- One that nothing uses is dropped, unless its rows count as provenance.
SELECT tree('SELECT a.id FROM a LEFT JOIN b ON a.k < b.k LEFT JOIN c USING (m)');
SELECT answer, gain FROM diverse_topk('SELECT id FROM a LEFT JOIN b USING (k) ORDER BY id', 5, 'provenance',
                                      options => '{"strategy": "join"}');

-- Look-ups, and NOT EXISTS
SELECT tree(query) FROM unnest(ARRAY[
    'SELECT id, m FROM a LEFT JOIN LATERAL (SELECT m FROM b WHERE b.k = a.k) l ON true',
    'SELECT id, price, tag FROM a LEFT JOIN LATERAL (SELECT price FROM b WHERE b.k = a.k ORDER BY price LIMIT 1) l ON true JOIN c USING (id)',
    'SELECT t, tag FROM a JOIN c USING (id), unnest(tags) t',
    'SELECT id, m FROM a JOIN b USING (k) WHERE NOT EXISTS (SELECT FROM c WHERE c.id = a.id AND c.m = b.m)',
    'SELECT id, m FROM a LEFT JOIN b USING (k) WHERE NOT EXISTS (SELECT FROM c WHERE c.id = a.id AND c.m = coalesce(b.m, 0))'
]) query;

-- A LIMIT in EXISTS changes nothing, unless it can leave no row.
SELECT tree(format('SELECT id, m FROM a JOIN b USING (k) WHERE %s (SELECT 1 FROM c WHERE c.id = a.id AND c.m = b.m %s)', test, rest))
FROM unnest('{LIMIT 1, LIMIT ALL, LIMIT 0, LIMIT 1 OFFSET 1}'::text[]) rest, unnest('{EXISTS, NOT EXISTS}'::text[]) test;

-- NOT EXISTS may refer to the query in the ON of an inner join, and no other.
SELECT tree(format('SELECT id, m FROM a JOIN b USING (k)
                    WHERE NOT EXISTS (SELECT FROM c %s b x ON x.m = c.m AND x.k = b.k WHERE c.id = a.id)', kind))
FROM unnest('{JOIN, LEFT JOIN}'::text[]) kind;

-- What is scanned
SELECT tree(query) FROM unnest(ARRAY[
    'SELECT id, m FROM a LEFT JOIN b ON a.k = b.k AND id < m',
    'SELECT a.id, tag FROM a LEFT JOIN (b JOIN c USING (m)) ON a.k = b.k AND a.id = c.id',
    'SELECT a.id, tag FROM a LEFT JOIN (b CROSS JOIN c) ON a.k = b.k',
    'SELECT a.id, tag FROM a LEFT JOIN (b LEFT JOIN c ON c.m = coalesce(b.m, 0)) ON a.k = b.k',
    'SELECT a.id, tag FROM a CROSS JOIN b LEFT JOIN c USING (m, id)',
    'SELECT id, m FROM a LEFT JOIN b ON a.k = b.k WHERE coalesce(m, 2) = a.k',
    'SELECT j FROM (a LEFT JOIN b USING (k)) j',
    'SELECT id, m FROM a JOIN b USING (k) WHERE NOT EXISTS (SELECT FROM c WHERE c.id = a.id AND c.m < b.m)'
]) query;

-- USING casts a child's row type to its parent's.
CREATE TABLE parent (x integer);
CREATE TABLE child () INHERITS (parent);
CREATE TABLE parents AS SELECT ROW(1)::parent AS r;
CREATE TABLE children AS SELECT ROW(1)::child AS r;
\set cast 'SELECT r FROM a LEFT JOIN (children LEFT JOIN parents USING (r)) ON true'
SELECT tree(:'cast');
SELECT answer FROM unnest('{pos,provenance}'::volume_assignment[]) assignment, diverse_topk(:'cast', 2, assignment);

-- The errors of the plain query, and no others: every id of c is one of a.
SELECT tree('SELECT tag, 6 / coalesce(a.id, 0) AS share FROM c LEFT JOIN a USING (id)');
SELECT tree('SELECT tag FROM c LEFT JOIN a USING (id) WHERE 6 / coalesce(a.id, 0) > 1');
\set VERBOSITY terse
SELECT FROM diverse_topk('SELECT id, 6 / coalesce(b.k, 0) FROM a LEFT JOIN b USING (k)', 1, options => '{"strategy": "join"}');

-- Its rights, also on a table that is dropped
CREATE ROLE regress_outer_reader;
GRANT SELECT ON a TO regress_outer_reader;
SET ROLE regress_outer_reader;
SELECT FROM diverse_topk('SELECT id FROM a LEFT JOIN b USING (k)', 1, options => '{"strategy": "join"}');
RESET ROLE;
DROP OWNED BY regress_outer_reader;
DROP ROLE regress_outer_reader;

-- Joins of 10^12 rows and more, which auto does not compute
CREATE TABLE legs AS SELECT i AS id, i % 2 AS src, i % 3 AS dst FROM generate_series(1, 3000) i;
ANALYZE legs;
SET statement_timeout = '20s';
SELECT (SELECT sum(gain) FROM diverse_topk(query, 3)) FROM unnest(ARRAY[
    'SELECT p.id AS p, q.id AS q, r.id AS r, s.id AS s FROM legs p LEFT JOIN legs q ON q.src = p.dst
     LEFT JOIN legs r ON r.src = q.dst LEFT JOIN legs s ON s.src = r.dst',
    'SELECT p.id FROM legs p LEFT JOIN legs q ON q.src = p.dst LEFT JOIN legs r ON r.src = q.dst LEFT JOIN legs s ON s.src = r.dst',
    'SELECT p.id AS p, s.id AS s FROM legs p JOIN legs q ON q.src = p.dst JOIN legs r ON r.src = q.dst JOIN legs s ON s.src = r.dst
     WHERE NOT EXISTS (SELECT FROM legs x WHERE x.src = p.src AND x.id = s.id)',
    'WITH w AS (SELECT p.id, p.src, r.dst FROM legs p JOIN legs q ON q.src = p.dst JOIN legs r ON r.src = q.dst)
     SELECT x.id AS x, y.id AS y FROM w x JOIN w y ON y.src = x.dst',
    'WITH w AS (SELECT id, src, dst, sum(id::float8) FROM legs GROUP BY 1, 2, 3)
     SELECT p.sum AS p, s.sum AS s FROM w p JOIN w q ON q.src = p.dst JOIN w r ON r.src = q.dst JOIN w s ON s.src = r.dst'
]) query;

-- A WITH query is run once, and an endless one no further than it must be.
CREATE FUNCTION noisy(id integer) RETURNS integer LANGUAGE plpgsql STABLE AS $$ BEGIN RAISE NOTICE 'row %', id; RETURN id; END $$;
SELECT count(*) FROM diverse_topk('WITH w AS (SELECT noisy(id) AS id, k FROM a WHERE id < 3) SELECT x.id, y.id FROM w x JOIN w y USING (k)',
                                  9, options => '{"strategy": "join"}');
SELECT (SELECT count(*) FROM diverse_topk('WITH RECURSIVE w(n) AS (VALUES (1) UNION ALL SELECT n + 1 FROM w)
    SELECT p.id, q.id FROM legs p JOIN legs q USING (src) WHERE p.id < 9 AND EXISTS (SELECT FROM w WHERE n ' || wanted || ')', 3))
FROM unnest('{= 10, > p.id}'::text[]) wanted;

-- A key of type name is compared as text, which may be longer.
CREATE TABLE names AS SELECT repeat('a', 63)::name AS n;
CREATE TABLE texts AS SELECT repeat('a', 63) || suffix AS t FROM unnest('{"", zzz}'::text[]) suffix;
SELECT tree('SELECT length(t) FROM names JOIN texts ON n = t');

-- The entries of joins, which list all columns below them, are not copied for
-- each table or look-up.
SELECT format('CREATE TABLE wide AS SELECT id, %s FROM a', string_agg('k AS c' || i, ', ')) FROM generate_series(1, 30) i \gexec
SET voldiv.max_memory = '32MB';
SELECT tree(format('SELECT a.id, %s FROM a JOIN c USING (id) %s', string_agg(format('w%1$s.c1 AS c%1$s', i), ', '),
                   string_agg(format(item, i), ' '))) LIKE '%rows=%'
FROM unnest(ARRAY['LEFT JOIN wide w%1$s ON w%1$s.id = a.k',
                  'LEFT JOIN LATERAL (SELECT * FROM wide WHERE id = a.k LIMIT 1) w%s ON true']) item, generate_series(1, 30) i
GROUP BY item;
