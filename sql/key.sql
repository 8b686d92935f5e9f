-- Paging by key, and the caps, on cases that can be checked by eye.
\set ECHO none
\i test/sql/error_of.sql
\set ECHO all
\pset format unaligned
CREATE TABLE item (id integer, brand text, color text, tags text[], price integer);
INSERT INTO item VALUES (1, 'a', 'red', '{x,y}', 4), (2, 'a', 'blue', '{x}', 3), (3, 'b', 'red', '{y,x}', 2),
                        (4, 'b', 'blue', '{z,z,NULL}', 1), (5, 'a', 'red', NULL, 1), (6, NULL, 'red', '{}', 1);

-- Picks as rank:id+gain.
CREATE FUNCTION page(options jsonb, given jsonb DEFAULT NULL, k integer DEFAULT 9,
                     query text DEFAULT 'SELECT * FROM item ORDER BY id',
                     assignment volume_assignment DEFAULT vol_pos('{brand,color}'))
RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(format('%s:%s+%s', rank, answer ->> 'id', gain), ' ' ORDER BY rank)
    FROM diverse_topk(query, k, assignment, given => given, options => options)
$$;
SELECT page('{"key": ["id"]}');

-- Objects, bare values and strings all name row 1; a repeated key counts once.
SELECT page('{"key": "id"}', given)
FROM unnest(ARRAY['[{"id": 1}]', '[1]', '["1"]', '[1, {"id": 1, "brand": "b"}]']::jsonb[]) given;

-- What an object says stands, and the query supplies the rest.
SELECT page('{"key": "id"}', '[{"id": 1, "brand": "b"}]');

-- A key that is gone has a rank but covers nothing, not even itself, and costs nothing.
SELECT page('{"key": "id"}', '[99, 1]'), page('{"key": "id"}', '[{"id": 99, "brand": "a"}]');
SELECT volume FROM diverse_topk('TABLE item', 1, vol_pos('{id}'), given => '[99]', options => '{"key": "id"}');
SELECT page('{"key": "id", "cost": "price", "budget": 5}', '[99, 1]');

-- Rows with one key are one answer, and NULL is a key like any other.
SELECT page('{"key": "brand"}'), page('{"key": "brand"}', '[null, "b"]');

-- A rounded column does not bring its row back, and that keeps its place.
SELECT page('{"key": "id"}', '[{"id": 1, "score": 3.3333333333333335}]', 2,
            'SELECT i id, 10.0 / 3 / i score FROM generate_series(1, 2) i', 'pos');
SELECT volume FROM diverse_topk('SELECT i id, 10.0 / 3 / i score FROM generate_series(1, 2) i', 1, vol_order(1),
                                given => '[{"id": 1, "score": 3.3333333333333335}]', options => '{"key": "id"}');

-- Nor does a rounded key, unless several keys round alike.
CREATE TABLE big AS SELECT unnest('{1234567890123456789, 9223372036854775807, 9007199254740992, 9007199254740993,
                                    4611686018427387905, 4611686018427387906}'::bigint[]) AS id;
SELECT page('{"key": "id"}', '[1234567890123456800, 9223372036854776000, 9007199254740992, "4611686018427387906"]',
            9, 'TABLE big', 'pos');
SELECT page('{"key": "id"}', '[1234567890123472000]', 9, 'SELECT 1234567890123471789 id UNION ALL SELECT 1', 'pos');
SELECT page('{"key": "id"}', '[3.3333333333333335]', 9, 'SELECT 10.0 / 3 / i id FROM generate_series(1, 2) i', 'pos');
SELECT error_of($$SELECT page('{"key": "id"}', '[4611686018427388000]', 9, 'TABLE big', 'pos')$$);

-- Far into a long query
SELECT page('{"key": "id"}', '[1, 30000, 40000]', 2,
            'SELECT i id, CASE i WHEN 30000 THEN 2 ELSE i END brand FROM generate_series(1, 30000) i', vol_pos('{brand}'));

-- A page by key reads no further than one call for both pages would.
SELECT value::integer < 100 AS stops_early
FROM diverse_explain('SELECT i id, i / 2 brand FROM generate_series(1, 30000) i', 2, vol_pos('{brand}'),
                     given => '[1, 2]', options => '{"key": "id"}') WHERE item = 'rows_read';

-- The best row of a key can come late.  It was picked, so it is what the key covers.
\set late 'SELECT CASE i WHEN 5000 THEN 1 ELSE i END id, i brand, nullif(i = 5000, false) color FROM generate_series(1, 9000) i'
SELECT rank, volume FROM diverse_topk(:'late', 1, vol_pos('{brand,color}'), given => '[1]', options => '{"key": "id"}');

-- On a join with 10^8 answers, by a key that leaves most of an answer open
CREATE TABLE edge AS SELECT i / 100 AS src, i % 100 AS dst FROM generate_series(0, 9999) i;
ANALYZE edge;
\set walks 'SELECT a.src AS id, b.src AS x, c.src AS y, c.dst AS z FROM edge a JOIN edge b ON a.dst = b.src JOIN edge c ON b.dst = c.src'
SELECT page('{"key": "id", "strategy": "join"}', '[0, 1, 555]', 2, :'walks', 'pos');

-- Caps
SELECT page('{"max_per": {"brand": {"a": 1}}}'), page('{"max_per": {"brand": {"a": 0}, "color": {"red": 1}}}');
SELECT page('{"max_per": {"tags": 1}}'), page('{"max_per_member": {"tags": 1}}'),
       page('{"max_per_member": {"tags": {"y": 1}}}');
SELECT page('{"max_per_member": {"tags": 1}}', query => 'SELECT id, brand, color, to_jsonb(tags) tags FROM item'),
       page('{"max_per_member": {"tags": {"x": 0}}}', query => 'SELECT id, brand, color, to_json(tags) tags FROM item');
SELECT page('{"max_per_member": {"specs": 1}}',
            query => $$SELECT id, brand, color, jsonb_build_object('brand', brand, 'big', nullif(id > 3, false)) specs FROM item$$);
SELECT page('{"key": "id", "max_per": {"color": 1}}', '[1, 4]'), page('{"key": "id", "max_per_page": {"color": 1}}', '[1, 4]');

-- Errors
SELECT error_of(format('SELECT page(%L)', options))
FROM unnest(ARRAY['{"key": []}', '{"key": [1]}', '{"key": null}', '{"key": ["id", "ID"]}', '{"key": "sku"}',
                  '{"max_per_page": 1}', '{"max_per_page": {"brand": 0}}', '{"max_per": {"brand": {"a": -1}}}',
                  '{"max_per": {"id": {"one": 1}}}', '{"max_per_member": {"brand": 1}}']) options;
SELECT error_of(format('SELECT page(%L, %L)', options, given))
FROM (VALUES ('{"key": "id"}', '[{"brand": "a"}]'), ('{"key": ["id", "brand"]}', '[1]'), ('{"key": "id"}', '["one"]'),
             ('{"key": "id"}', '[{"id": 1, "size": 2}]')) v(options, given);
SELECT error_of($$SELECT page('{"max_per_member": {"id": 1}}', NULL, 1, 'SELECT to_jsonb(1) id', 'pos')$$);
SELECT error_of($q$SELECT page('{"key": "id"}', '[{"id": [1]}]', 1, $$SELECT '[1]'::json id UNION ALL SELECT '[ 1]'$$, 'pos')$q$);

-- A JavaScript Date keeps only milliseconds, also before the year 2000.
CREATE TABLE moment (id, at) AS VALUES (1, timestamptz '2020-01-01 00:00:00.123456Z'), (2, '1999-01-01 00:00:00.123999Z'),
    (3, '2021-01-01 00:00:00.5001Z'), (4, '2021-01-01 00:00:00.5002Z'), (5, 'infinity');
SELECT string_agg(answer ->> 'id', ' ' ORDER BY rank)
FROM diverse_topk('TABLE moment ORDER BY id', 9, 'order', options => '{"key": "at"}',
                  given => '["2020-01-01T00:00:00.123Z", "1999-01-01T00:00:00.123Z"]');
SELECT error_of($$SELECT diverse_topk('TABLE moment', 9, options => '{"key": "at"}', given => '["2021-01-01T00:00:00.500Z"]')$$);
