-- Columns of every kind of type.
\pset format unaligned
CREATE EXTENSION citext;
CREATE DOMAIN positive AS numeric CHECK (VALUE > 0);
CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE TYPE pair AS (x numeric, gone integer, y text);
ALTER TYPE pair DROP ATTRIBUTE gone;
CREATE TYPE loose AS (j json);

-- In each list the first two values are the same, and the third differs.  So
-- there are two answers, and a page that is given one returns just the other.
CREATE TABLE samples (n serial, list text);
INSERT INTO samples (list) VALUES
    ($$(-1::int2), (-1), (1)$$), ($$(5000000000), (5000000000), (705032704)$$),
    ($$(true), (true), (false)$$), ($$('a'::"char"), ('a'), ('b')$$),
    ($$(1.0), (1.00), (1.01)$$), ($$(1.0::positive), (1.00::positive), (2::positive)$$),
    ($$(0::float8), ('-0'), ('NaN')$$), ($$('NaN'::real), ('-NaN'), (0.1)$$),
    ($$('a'::char(3)), ('a '::char(3)), ('b'::char(3))$$), ($$(''), (''), (' ')$$),
    ($$('abcdefgh'), ('abcdefgh'), ('abcdefghh')$$),
    ($$('0123456789abcde'), ('0123456789abcde'), ('0123456_89abcde')$$),
    ($$('0123456789abcdef'), ('0123456789abcdef'), ('0123456789abcdeF')$$),
    ($$('Ab'::citext), ('aB'), ('b')$$),
    ($$('\x00'::bytea), ('\x00'), ('\x0000')$$), ($$('n'::name), ('n'), ('N')$$),
    ($$('sad'::mood), ('sad'), ('glad')$$), ($$('1 day'::interval), ('24 hours'), ('1 hour')$$),
    ($$('2020-01-01 01:00+01'::timestamptz), ('2020-01-01 00:00+00'), ('infinity')$$),
    ($$(md5('a')::uuid), (md5('a')::uuid), (md5('b')::uuid)$$),
    ($$('[1,3)'::int4range), ('[1,2]'), ('empty')$$), ($$('1'::money), ('1.00'), ('2')$$),
    ($$(B'10'::varbit), (B'10'), (B'100')$$), ($$('a b'::tsvector), ('b a'), ('a')$$),
    ($$('{1.0,NULL}'::numeric[]), ('{1,NULL}'), ('{}')$$), ($$('[0:0]={1}'::int[]), ('[0:0]={1}'), ('{2}')$$),
    ($$('(1.0,a)'::pair), ('(1,a)'), ('(,)')$$), ($$('("{ }")'::loose), ('("{ }")'), ('(1)')$$),
    ($$(ROW(1.0, 'a'::text)), (ROW(1.00, 'a'::text)), (ROW(2.0, 'a'::text))$$),
    ($$(ROW(point(1, 2))), (ROW(point(1, 2))), (ROW(point(2, 1)))$$),
    ($$('{"a": 1.0}'::jsonb), ('{"a":1}'), ('"s"')$$), ($$('null'::jsonb), ('null'), ('1')$$),
    ($$('{"b":1,"a":2}'::json), ('{"b":1,"a":2}'), ('[]')$$),
    ($$(point(1, 2)), (point(1, 2)), (point(2, 1))$$),
    ($$('(0,0),(1,2)'::box), ('(1,2),(0,0)'), ('(0,0),(2,1)')$$);

SELECT count(*) AS types,
       array_agg(list) FILTER (WHERE gains IS DISTINCT FROM '{1,1}' OR second_page IS DISTINCT FROM '{2}'
                                     OR listed <> 2 OR riding <> 2) AS wrong
FROM samples,
     concat('VALUES ', list) query,
     LATERAL (SELECT array_agg(gain) AS gains, jsonb_agg(answer) AS answers FROM diverse_topk(query, 9)) p,
     query_volume(query, 'elem', answers => answers) listed,
     LATERAL (SELECT array_agg(volume) AS second_page FROM diverse_topk(query, 9, given => answers - 1)) q,
     LATERAL (SELECT count(*) AS riding FROM diverse_topk(format('SELECT 1 AS c, * FROM (%s) v', query), 9, vol_pos('{c}'))) r;

-- An answer shows its own spelling of a value.
SELECT * FROM diverse_topk($$VALUES (1, 1.0, 'Ab'::citext), (2, 1.00, 'aB')$$, 9);

-- A value is the same whether inline, compressed or out of line.
CREATE TABLE toasted (n integer, body text, items integer[]);
INSERT INTO toasted SELECT 1, repeat('x', 9000), array_agg(n % 100) FROM generate_series(1, 5000) n;
ALTER TABLE toasted ALTER body SET STORAGE external, ALTER items SET STORAGE external;
INSERT INTO toasted SELECT 2, repeat('x', 9000), array_agg(n % 100) FROM generate_series(1, 5000) n;
SELECT query_volume($$SELECT body FROM toasted UNION ALL SELECT repeat('x', 9000)$$) AS one,
       query_volume('TABLE toasted', 'set') AS hundred;
SELECT n, length(body), cardinality(items) FROM diverse_rows(NULL::toasted, 'TABLE toasted', 9, vol_pos('{n}'));

-- elem unites what UNION would, but for collations that disagree on equality.
SELECT query_volume($$SELECT 1::int2, 1::int8, 1.0::positive, 1::real, '1'::text, '1'::varchar, true,
                             date '2020-01-01', timestamp '2020-01-01'$$, 'elem') AS four;
SELECT query_volume($$SELECT 'a'::text, 'A'::citext, ARRAY[1], ARRAY[1::int8], ARRAY['1']$$, 'elem') AS four;

-- Keys of weights are read as the column's type.
SELECT query_volume('SELECT 1.0 AS x', vol_pos(weights => '{"x": {"1.000": 7}}')) AS seven,
       query_volume($$SELECT 'Ab'::citext AS x$$, vol_pos(weights => '{"X": {"AB": 7}}')) AS seven,
       query_volume($$SELECT 5, 'dodo', '(1,a)'::pair$$, vol_elem(weights => '{"dodo": 4, "05": 2, "(z,z)": 9}')) AS seven;

-- Sets: 2 + 3 + 2 + 1 members, then weights.
SELECT query_volume($$SELECT '{{1,2},{2,NULL}}'::int[], '[1, 1.0, "1", null, [1]]'::jsonb, 'a:1 b'::tsvector,
                             '["x", "x"]'::json, 'null'::jsonb, 5$$, 'set') AS eight;
SELECT query_volume($$SELECT '["red", 2]'::jsonb AS j, 'cat'::tsvector AS v$$,
                    vol_set(weights => '{"j": {"red": 10, "2": 100}, "v": {"cat": 1000}}'));

-- Repeated names
SELECT * FROM diverse_topk('SELECT 1 AS id, 2 AS id, 3 AS id_2, 4 AS id', 1, vol_pos('{id_3}'));
SELECT * FROM diverse_topk(format('SELECT 1 AS %1$s, 2 AS %1$s', repeat('x', 63)), 1);

-- Row types: dropped columns, length modifiers, domains
SELECT * FROM diverse_rows(NULL::pair, $$SELECT 'a' AS y, 1 AS x$$, 1);
CREATE TYPE strict_row AS (code varchar(2), amount positive);
CREATE DOMAIN small_pair AS pair CHECK ((VALUE).x < 5);
SELECT * FROM diverse_rows(NULL::strict_row, $$SELECT 'abc' AS code, 1 AS amount$$, 1);
SELECT * FROM diverse_rows(NULL::strict_row, $$SELECT 'ab' AS code, 0 AS amount$$, 1);
SELECT * FROM diverse_rows(NULL::small_pair, $$SELECT 1 AS x, 'a' AS y$$, 1);
SELECT * FROM diverse_rows(NULL::small_pair, $$SELECT 9 AS x, 'a' AS y$$, 1);

-- An answer keeps all the digits of a float, so that it can be given back.
SET extra_float_digits = -5;
SELECT answer FROM diverse_topk('SELECT 1 / 3::float8 AS x', 1);
