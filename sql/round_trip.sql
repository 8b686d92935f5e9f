-- Answers and weights mean the same when they come back as JSON.
\pset format unaligned
\set ECHO none
\i test/sql/error_of.sql
\set ECHO all
CREATE EXTENSION hstore;

-- Written under one set of styles, read under the same and under another.
CREATE TABLE moments AS
SELECT timestamptz '2020-01-02 03:04+00' AS instant, date '2020-01-02' AS day, -interval '1 day 2 hours' AS span,
       tstzrange('2020-01-02 03:04+00', NULL) AS period;
SET datestyle = 'SQL, DMY';
SET intervalstyle = sql_standard;
SET timezone = 'Asia/Kolkata';
CREATE TABLE stored AS
SELECT (SELECT value_weights(m, 'rarity') FROM moments m) AS weights,
       (SELECT jsonb_agg(answer) FROM diverse_topk('TABLE moments', 1)) AS answers;
SELECT answers FROM stored;
CREATE VIEW read_back AS
SELECT round(query_volume('TABLE moments', vol_pos(weights => weights)) / ln(2) * 100) AS four_hundred,
       (SELECT count(*) FROM diverse_topk('TABLE moments', 1, given => answers)) AS zero
FROM stored;
TABLE read_back;
SELECT current_setting('datestyle') AS datestyle, current_setting('intervalstyle') AS intervalstyle;
SET datestyle = 'SQL, MDY';
SET intervalstyle = postgres;
SET timezone = 'UTC';
TABLE read_back;

-- Types that compare by their text: Moscow had 01:30 MSK twice that night.
SET timezone = 'Europe/Moscow';
SET extra_float_digits = -5;
SELECT query_volume($$VALUES (point(1, 1)), (point(1, 1.000000000001))$$) AS two,
       query_volume($$SELECT ROW(point(1, 1), t) FROM unnest('{2014-10-25 21:30+00,2014-10-25 22:30+00}'::timestamptz[]) t$$) AS two;
RESET ALL;

-- Paging one at a time gives the one larger call, and all answers have its volume.
CREATE TYPE tagged AS (n integer, tags hstore);
CREATE FUNCTION paged(query text) RETURNS float8[] LANGUAGE plpgsql AS $$
DECLARE
    shown jsonb := '[]';
    volumes float8[];
    pick record;
BEGIN
    FOR page IN 1..9 LOOP
        SELECT * INTO pick FROM diverse_topk(query, 1, given => shown);
        EXIT WHEN NOT FOUND;
        shown := shown || jsonb_build_array(pick.answer);
        volumes := volumes || pick.volume;
    END LOOP;
    RETURN volumes;
END $$;
SELECT volumes, paged(query), query_volume(query, answers => answers) AS listed
FROM (VALUES ($$VALUES ('{"a":1}'::json), ('{"a": 1}'), ('{"a":1}')$$),
             ($$VALUES (1, '{"a":1}'::json), (2, '{"a": 1}')$$),
             ($$VALUES (NULL::jsonb), ('null')$$),
             ($$VALUES (1, NULL::jsonb), (2, 'null')$$),
             ($$VALUES (ARRAY['[1]'::json]), (ARRAY['[ 1]'::json])$$),
             ($$VALUES ('a=>1'::hstore), ('a=>NULL'), ('')$$)) q(query),
     LATERAL (SELECT array_agg(volume) AS volumes, jsonb_agg(answer) AS answers FROM diverse_topk(query, 9)) p;
SELECT paged($$VALUES ('{1}'::int[]), ('[0:0]={1}')$$);
SELECT query_volume($$VALUES ('[1]'::json), ('[ 1]')$$, answers => jsonb_agg('{"column1": [1]}'::jsonb)) AS two
FROM generate_series(1, 3);

-- An hstore is read though the query no longer has it: its weight shows that.
CREATE TABLE items AS SELECT h, ARRAY[[h]] AS list, (1, h)::tagged AS pair
FROM hstore(ARRAY['a"\', 'NULL', 'b', NULL]) h;
CREATE TABLE shown AS
SELECT (SELECT jsonb_agg(answer) FROM diverse_topk('TABLE items', 1)) AS answers,
       jsonb_build_object('h', jsonb_build_object(h::text, 100), 'list', jsonb_build_object(list::text, 20),
                          'pair', jsonb_build_object(pair::text, 3)) AS weights
FROM items;
UPDATE items SET h = '', list = NULL, pair = NULL;
SELECT query_volume('TABLE items', vol_pos(weights => weights), answers => answers), rank, volume
FROM shown, diverse_topk('TABLE items', 1, given => answers);
SELECT query_volume($$SELECT 'a=>1'::hstore, 'dodo'$$, vol_elem(weights => '{"dodo": 4}')) AS five;

-- A type that cannot read its own JSON
CREATE TYPE size AS ENUM ('small', 'large');
CREATE FUNCTION size_json(size) RETURNS json RETURN json_build_object('size', $1::text);
CREATE CAST (size AS json) WITH FUNCTION size_json;
SELECT paged($$VALUES ('small'::size), ('large')$$),
       query_volume($$SELECT 'small'::size AS s$$, answers => '[{"s": {"size": "small"}}]') AS one;
SELECT error_of($q$SELECT query_volume($$SELECT 'small'::size AS s$$, answers => '[{"s": {"size": "large"}}]')$q$);

-- Members that differ only in their quotes keep their own weights.
CREATE TABLE lists AS SELECT j::jsonb FROM unnest(ARRAY['[1]', '[1, "\"1\""]', '[1, "\"1\"", "2"]', '["1"]']) j;
SELECT value_weights(l, 'frequency') FROM lists l;
SELECT j, query_volume('SELECT $1::jsonb AS j', (SELECT vol_set(weights => value_weights(l, 'frequency')) FROM lists l),
                       ARRAY[j::text])
FROM lists;

-- The weights of members do not suit pos; those of a column it does not name are ignored.
SELECT query_volume($$SELECT '{a}'::text[] AS tags$$, vol_pos(weights => value_weights(r, 'rarity')))
FROM (SELECT '{a}'::text[] AS tags) r;
SELECT query_volume('SELECT 1 AS a, 2 AS b', vol_pos('{a}', weights => '{"b": 5}')) AS one;

-- JSON's null is an absent argument.
SELECT rank, query_volume('SELECT 1', answers => 'null') AS one
FROM diverse_topk('SELECT 1', 1, given => 'null', options => 'null');

-- Text that reads back as another value, or not at all
CREATE TABLE analyzed AS SELECT i % 2 AS a, 'x' || i % 2 AS b FROM generate_series(1, 10) i;
ANALYZE analyzed;
CREATE TYPE search AS (q tsquery);
SELECT volumes, paged(query), query_volume(query, answers => answers) AS listed
FROM (VALUES ($$SELECT 1, 'a & (b & c)'::tsquery$$),
             ($$VALUES ('a & (b & c)'::tsquery), ('(a & b) & c')$$),
             ($$VALUES (ARRAY['a & (b & c)'::tsquery]), (ARRAY['(a & b) & c'::tsquery])$$),
             ($$VALUES (ROW('a & (b & c)')::search), (ROW('(a & b) & c')::search)$$),
             ($$VALUES ('abs(int4)'::regprocedure::regproc), ('abs(int8)'::regprocedure::regproc)$$),
             ($$SELECT attname, most_common_vals FROM pg_stats WHERE tablename = 'analyzed'$$)) q(query),
     LATERAL (SELECT array_agg(volume) AS volumes, jsonb_agg(answer) AS answers FROM diverse_topk(query, 9)) p;
SELECT error_of($q$SELECT diverse_topk($$SELECT most_common_vals AS v FROM pg_stats WHERE tablename = 'analyzed'$$, 1,
                                       given => '[{"v": [7]}]')$q$);

-- On the join path too, every page continues the ones before it.
CREATE TABLE documents AS
SELECT id, id % 3 AS shelf, (ARRAY['null', NULL, '7', 'null', NULL]::jsonb[])[1 + id % 5] AS b,
       (ARRAY['[1]', '[ 1]']::json[])[1 + id % 2] AS j
FROM generate_series(1, 8) id;
SELECT query, count(*) AS answers,
       count(*) FILTER (WHERE (rank, gain, volume, answer) IS DISTINCT FROM
           (SELECT n FROM diverse_topk(query, 1, given => before, options => '{"strategy": "join"}') n)) AS wrong
FROM (VALUES ('SELECT id, b FROM documents'),
             ('SELECT id, j FROM documents'),
             ('SELECT b FROM documents'),
             ('SELECT x.id, x.b, y.id AS other, y.j FROM documents x JOIN documents y USING (shelf)'),
             ('SELECT x.id, y.id AS other, y.b FROM documents x JOIN documents y ON x.shelf = y.shelf AND x.id < y.id'),
             ('SELECT x.id, z.id AS other, z.b FROM documents x JOIN documents y USING (shelf) JOIN documents z ON z.id % 2 = y.id % 2')) q(query),
     LATERAL (SELECT *, jsonb_agg(answer) OVER (ORDER BY rank ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW) AS before
              FROM diverse_topk(query, 99, options => '{"strategy": "join"}')) p
GROUP BY query ORDER BY query COLLATE "C";

-- json that jsonb refuses
SELECT error_of(format('SELECT diverse_topk(%L, 1)', format('SELECT 1 AS id, %s AS doc', value)))
FROM (VALUES ($$'"\u0000"'::json$$), ($$ARRAY['{"\u0000": 1}'::json]$$), ($$'1e999999'::json$$)) v(value);
SELECT * FROM diverse_records($$SELECT '"\u0000"'::json$$, 1) AS t(doc json);
