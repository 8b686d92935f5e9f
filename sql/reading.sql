-- How much of a query a call reads and keeps.  That the picks are right is
-- tested in reading_oracle, and what the query can tell in reading_facts.
\set ECHO none
\i test/sql/error_of.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on
SET max_parallel_workers_per_gather = 0;

CREATE TABLE goods AS
SELECT n, n * n % 101 AS brand, n % 7 AS line, (n * 7919 % 30011) / 30011::float8 AS score,
       ARRAY[n % 5, n % 11] AS tags, repeat('x', 200) AS pad
FROM generate_series(1, 30000) n;
CREATE INDEX ON goods (score);
ANALYZE goods;

CREATE FUNCTION rows_read(query text, k integer, assignment volume_assignment, given jsonb DEFAULT NULL,
                          options jsonb DEFAULT NULL) RETURNS bigint
RETURN (SELECT value::bigint FROM diverse_explain(query, k, assignment, given => given, options => options)
        WHERE item = 'rows_read');

-- Each kind stops, and so do later pages.
\set sorted '''SELECT n, brand, line, score FROM goods ORDER BY score DESC'''
SELECT name, rows_read(:sorted, 5, assignment + vol_score('score')) < 200
FROM (VALUES ('pos', vol_pos('{brand,line}')),
             ('weights', vol_pos('{brand,line}', '{"line": {"3": 2}}', decay => 0.4)),
             ('elem', vol_elem('{brand,line}')),
             ('hierarchy', vol_hierarchy('{line,brand}')),
             ('share', vol_share('{brand}')),
             ('order', vol_order()),
             ('ball', vol_ball('{brand}', 2)),
             ('gaussian', vol_gaussian('{n}', 5))) kinds (name, assignment);
SELECT jsonb_agg(answer ORDER BY rank) AS page FROM diverse_topk(:sorted, 5, vol_pos('{brand}') + vol_score('score')) \gset
SELECT rows_read(:sorted, 5, vol_pos('{brand}') + vol_score('score'), :'page', '{"max_per": {"line": 2}}') < 200;

-- Also with columns that JSON does not carry whole, and an answer that is gone.
\set odd '''SELECT n, score, tags, to_jsonb(line) AS doc, ROW(n, line) AS pair FROM goods ORDER BY score DESC'''
SELECT jsonb_agg(answer ORDER BY rank) AS page FROM diverse_topk(:odd, 3, vol_pos('{n}') + vol_score('score')) \gset
SELECT rows_read(:odd, 3, vol_pos('{n}') + vol_score('score'), :'page'::jsonb || '{"n": 0, "tags": [9], "doc": 9}') < 200;
SELECT (SELECT array_agg(p) FROM diverse_topk(:odd, 3, vol_pos('{n}') + vol_score('score'), given => :'page') p) =
       (SELECT array_agg(p) FROM diverse_topk(:odd, 6, vol_pos('{n}') + vol_score('score')) p WHERE rank > 3);

-- A value that cannot be parsed is waited for.
SELECT jsonb_agg(g) AS late FROM (SELECT n, ROW(n, line) AS pair FROM goods WHERE n = 1000) g \gset
SELECT rows_read('SELECT n, ROW(n, line) AS pair FROM goods', 3, vol_pos('{n}'), :'late') BETWEEN 1000 AND 2000;

-- A join stops too, if it only looks something up for each row.
CREATE TABLE brands AS SELECT id, id % 13 AS country FROM generate_series(0, 100) id;
ALTER TABLE brands ADD PRIMARY KEY (id);
ANALYZE brands;
SELECT item, value FROM diverse_explain('SELECT n, country, score FROM goods JOIN brands ON id = brand ORDER BY score DESC',
                                        5, vol_pos('{country}') + vol_score('score'))
WHERE item IN ('strategy', 'reason', 'rows_read');
SELECT value FROM diverse_explain('SELECT a.n, b.n, a.score FROM goods a JOIN goods b USING (line) ORDER BY a.score DESC',
                                  1, vol_score('score'))
WHERE item = 'strategy';

-- These need every row.
SELECT rows_read(:sorted, 5, vol_pos('{brand}'), options => '{"search": "improve"}');
SELECT rows_read('SELECT tags FROM goods', 5, 'set');

-- The other items of diverse_explain are those of all the rows.
SELECT item, value FROM diverse_explain(:sorted, 5, vol_pos('{brand}')) WHERE item IN ('answers', 'volume', 'rows_read');

-- As with LIMIT, an error in a row that is not read is not raised.
SELECT count(*) FROM diverse_topk('SELECT n, 1 / (n - 20000) FROM goods', 3, vol_pos('{n}'));
SELECT error_of($$SELECT diverse_topk('SELECT n, 1 / (n - 2) FROM goods', 3, vol_pos('{n}'))$$);

-- A volatile query runs once, to its end.
CREATE SEQUENCE calls;
SET voldiv.max_memory = '8MB';
SELECT count(*) FROM diverse_topk($$SELECT n, pad, nextval('calls') FROM goods$$, 3, vol_pos('{n}'));
SELECT currval('calls');

-- Narrow rows.  The planner is made to take them for many.
RESET voldiv.max_memory;
CREATE TABLE narrow WITH (autovacuum_enabled = off) AS
SELECT floor(10 * random() ^ 3)::int2 - 5::int2 AS a, floor(40 * random() ^ 3)::integer - 20 AS b,
       hashint8extended(floor(60 * random() ^ 4)::bigint, 0) AS c, hashint4(floor(900 * random() ^ 5)::integer) AS d,
       random() AS score
FROM setseed(0.5), generate_series(1, 20000);
ANALYZE narrow;
UPDATE pg_class SET reltuples = 1e6 WHERE oid = 'narrow'::regclass;
CREATE FUNCTION picks(read_all boolean, assignment volume_assignment) RETURNS text
SET voldiv.read_all = off LANGUAGE plpgsql AS $$
BEGIN
    PERFORM set_config('voldiv.read_all', read_all::text, true);
    RETURN (SELECT array_agg(p ORDER BY rank) FROM diverse_topk('TABLE narrow', 60, assignment) p);
END $$;
-- Scores that only break ties would take pass after pass, so the rows are kept.
SELECT picks(true, assignment) = picks(false, assignment),
       CASE WHEN n = 20000 THEN 'one pass' WHEN n < 30000 THEN 'begun again' ELSE 'more passes' END
FROM (VALUES (vol_pos('{a,b,c,d}') + 0.01 * vol_score('score')),
             (vol_pos('{a,b,c,d}', '{"c": 2.5}') + 900 * vol_score('score'))) v(assignment),
     rows_read('TABLE narrow', 60, assignment) n;

-- Rows that must all be read need not be kept, even in the worst order.
SET voldiv.max_memory = '6MB';
SET temp_file_limit = 0;
\set page 'vol_pos(''{brand,line}'') + vol_score(''score'')'
\set rising '''SELECT n, brand, line, n AS score, pad FROM goods'''
SELECT string_agg(answer ->> 'n', ' ' ORDER BY rank) FROM diverse_topk('TABLE goods', 5, :page);
SELECT string_agg(answer ->> 'n', ' ' ORDER BY rank) FROM diverse_topk(:rising, 5, :page);
SET voldiv.read_all = on;
SELECT left(error_of(format('SELECT diverse_topk(%L, 5, %L)', 'TABLE goods', :page)), 5);
RESET temp_file_limit;
RESET voldiv.max_memory;
SELECT string_agg(answer ->> 'n', ' ' ORDER BY rank) FROM diverse_topk('TABLE goods', 5, :page);
SELECT string_agg(answer ->> 'n', ' ' ORDER BY rank) FROM diverse_topk(:rising, 5, :page);
RESET voldiv.read_all;

-- A bad value is an error also in a row that is dropped.
SET voldiv.max_memory = '8MB';
SELECT error_of($$SELECT diverse_topk('SELECT pad, CASE n WHEN 29000 THEN -1 ELSE score END AS s FROM goods', 3,
                                      vol_score('s'))$$);

-- Every pass is under row security.
CREATE ROLE regress_voldiv_reading;
GRANT SELECT ON goods TO regress_voldiv_reading;
ALTER TABLE goods ENABLE ROW LEVEL SECURITY;
CREATE POLICY most ON goods USING (n % 10 <> 0);
-- The last row changes the first pick, which makes dropped rows matter.
\set late '''SELECT n, line, CASE n WHEN 29999 THEN 0 WHEN 29990 THEN 1 END AS rare, pad FROM goods'''
SET ROLE regress_voldiv_reading;
SELECT string_agg(answer ->> 'n', ' ' ORDER BY rank) FROM diverse_topk(:late, 9, vol_pos('{line,rare}'));
SELECT rows_read(:late, 9, vol_pos('{line,rare}')) / 27000.0 = 2 AS two_passes;
RESET ROLE;
DROP OWNED BY regress_voldiv_reading;
DROP ROLE regress_voldiv_reading;
