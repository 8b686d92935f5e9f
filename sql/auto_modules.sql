-- The kind auto on the types of other extensions.
-- Requires: citext hstore
\pset format unaligned
\pset tuples_only on
CREATE EXTENSION citext;
CREATE EXTENSION hstore;

-- The one rare key, and the one address without its signs.
SELECT answer FROM diverse_topk($$SELECT hstore(CASE i WHEN 700 THEN 'rare' ELSE 'usual' END, i::text) AS h
                                  FROM generate_series(1, 1000) i$$, 2, 'auto');
SELECT answer FROM diverse_topk($$SELECT CASE i WHEN 700 THEN 'Nobody' ELSE 'u' || 1000 + i || '@x.org' END::citext AS c
                                  FROM generate_series(1, 1000) i$$, 2, 'auto');

-- Case makes no difference to citext, and so none to its shape.
SELECT gain FROM diverse_topk($$VALUES ('Ab1'::citext), ('aB1') UNION ALL SELECT i::text::citext FROM generate_series(1, 300) i$$,
                              1, 'auto', given => '[{"column1": "ab1"}]')
EXCEPT
SELECT gain FROM diverse_topk($$VALUES ('ab1'::citext) UNION ALL SELECT i::text::citext FROM generate_series(1, 300) i$$,
                              1, 'auto', given => '[{"column1": "AB1"}]');
