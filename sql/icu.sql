-- Collations under which different strings are equal.
-- Requires: icu
\pset format unaligned
CREATE COLLATION nocase (provider = icu, locale = 'und-u-ks-level2', deterministic = false);

-- The first two values are the same, so a page that is given one returns just the third.
\set words 'SELECT * FROM (VALUES (''Ab'' COLLATE nocase), (''aB''), (''b'')) v(x)'
SELECT kind, query_volume(:'words', kind::volume_assignment) AS two,
       (SELECT count(*) FROM diverse_topk(:'words', 9, kind::volume_assignment)) AS two
FROM unnest('{elem,pos}'::text[]) kind;
SELECT answer FROM diverse_topk(:'words', 9, given => '[{"x": "AB"}]');

-- elem does not unite columns whose collations disagree on equality, in either order.
SELECT expected, query_volume(query, 'elem'), (SELECT max(volume) FROM diverse_topk(query, 9, 'elem'))
FROM (VALUES (3, $$('a' COLLATE nocase, 'q'::text), ('A', 'Q')$$),
             (1, $$('a' COLLATE nocase, 'A' COLLATE nocase)$$),
             (2, $$('a'::text, 'A' COLLATE nocase)$$)) c(expected, list),
     unnest('{"a, b", "b, a"}'::text[]) columns,
     format('SELECT %s FROM (VALUES %s) v(a, b)', columns, list) query
ORDER BY expected;

-- Join keys compare under the collation of their operator, and values come from their own row.
CREATE TABLE l (t text, n integer);
CREATE TABLE r (t text, n integer);
INSERT INTO l VALUES ('abc', 1), ('Abc', 2), ('x', 3);
INSERT INTO r VALUES ('ABC', 4), ('abc', 5);
SELECT key, string_agg(answer::text, ' ' ORDER BY answer::text COLLATE "C")
FROM unnest(ARRAY['l.t = r.t', 'l.t = r.t COLLATE nocase']) key,
     diverse_topk('SELECT l.t AS l, r.t AS r FROM l JOIN r ON ' || key, 9, options => '{"strategy": "join"}')
GROUP BY key ORDER BY key;
