-- The kind auto: what a preview shows, and its picks against plain SQL.
\set ECHO none
\i test/sql/oracle.sql
\i test/sql/error_of.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on
SET jit = off;
SELECT setseed(0.25);

SELECT vol_auto(), 2 * vol_auto('{a,b}'), '[{"kind": "auto", "columns": ["a"]}, "AUTO"]'::volume_assignment;
SELECT error_of($$SELECT '{"kind": "auto", "decay": 0.5}'::volume_assignment$$);
SELECT error_of($$SELECT diverse_topk('SELECT 1 AS a', 1, vol_auto('{b}'))$$);

-- A sparse table: three picks show every column both filled and NULL.
CREATE TABLE sparse AS
SELECT i AS id, CASE WHEN i % 10 = 0 THEN md5(i::text) END AS a, CASE WHEN i % 10 = 0 THEN i * 1.5 END AS b,
       CASE WHEN i % 111 = 5 AND i % 10 <> 0 THEN 'rare' END AS c, nullif(i, 1234) AS d
FROM generate_series(1, 2000) i;
SELECT count(a) IN (1, 2), count(b) IN (1, 2), count(c) IN (1, 2), count(d) IN (1, 2)
FROM diverse_rows(NULL::sparse, 'TABLE sparse', 3, 'auto');

-- Logs: ten picks have the outlier, and fall in at least 7 tenths of the time.
CREATE TABLE log (id integer, at timestamptz, amount numeric);
CREATE FUNCTION log_trial(nrows integer, namounts integer) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    outlier integer := random_int(1, nrows);
BEGIN
    TRUNCATE log;
    INSERT INTO log SELECT i, to_timestamp(1.7e9 + 60 * i), CASE i WHEN outlier THEN 1e6 ELSE random_int(1, namounts) END
    FROM generate_series(1, nrows) i;
    RETURN (SELECT max(amount) = 1e6 AND count(DISTINCT (id - 1) * 10 / nrows) >= 7
            FROM diverse_rows(NULL::log, 'TABLE log', 10, 'auto'));
END $$;
SELECT bool_and(log_trial(nrows, namounts))
FROM unnest('{20,50,250,1000,5000}'::integer[]) nrows, unnest('{1,5,15,100,100000}'::integer[]) namounts;

-- The values of x among the first k picks, beside a key.
CREATE FUNCTION shown(x text, k integer) RETURNS jsonb
RETURN (SELECT jsonb_agg(answer -> 'x' ORDER BY rank)
        FROM diverse_topk(format('SELECT md5(i::text)::uuid AS key, %s AS x FROM generate_series(1, 3000) i', x),
                          k, 'auto'));
SELECT what, shown(format('CASE i WHEN 1777 THEN %s ELSE %s END', odd, usual), k) @> wanted::jsonb
FROM (VALUES
    ('a rare value', $$'lost'$$, $$(ARRAY['new', 'paid', 'sent'])[i % 3 + 1]$$, 4, '["lost", "new", "paid", "sent"]'),
    ('a longer code', $$'ABCDEF'$$, $$translate(to_char(i, 'FM0000'), '0123456789', 'ABCDEFGHIJ')$$, 2, '["ABCDEF"]'),
    ('a stray space', $$'user 1777 '$$, $$'user ' || 10000 + i$$, 2, '["user 1777 "]'),
    ('the empty string', $$''$$, 'md5(i::text)', 2, '[""]'),
    ('NaN', $$'NaN'$$, 'sqrt(i)', 6, '["NaN"]'),
    ('an endless time', $$'infinity'$$, $$timestamp '2020-01-01' + i * interval '1 hour'$$, 6, '["infinity"]'),
    ('an early date', $$'1900-01-01'$$, $$date '2020-01-01' + i$$, 2, '["1900-01-01"]'),
    ('a rare member', $$'{1,99}'$$, 'ARRAY[i % 3, 3 + i % 4]', 5, '[[1, 99]]'),
    ('a rare lexeme', $$'a z'$$, $$('a ' || i % 3)::tsvector$$, 4, $$["'a' 'z'"]$$),
    ('a rare key', $$'{"m": 1}'$$, $$jsonb_build_object('n', i)$$, 2, '[{"m": 1}]'),
    ('a rare key inside', $$'{"a": [{"m": 1}]}'$$, $$format('{"a": [{"n": %s}]}', i)::json$$, 2, '[{"a": [{"m": 1}]}]'),
    ('a number as a string', $$'{"n": "1"}'$$, $$jsonb_build_object('n', i)$$, 2, '[{"n": "1"}]')
) cases(what, odd, usual, k, wanted);

-- No type is refused.  Whatever a column holds, all answers together cover 1 of
-- it, in any order and however often they come.
CREATE TYPE mood AS ENUM ('low', 'high');
CREATE DOMAIN positive AS integer CHECK (VALUE > 0);
CREATE FUNCTION covers_one(x text, nrows integer) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    query text := format('SELECT CASE WHEN i %% 7 > 0 THEN %s END AS x FROM generate_series(1, %s) i', x, nrows);
    picks jsonb := jsonb_agg(answer) FROM diverse_topk(query, 5, 'auto');
    volume float8 := query_volume(query, 'auto');
BEGIN
    RETURN volume BETWEEN 1 - 1e-9 AND 1 AND
           query_volume(query, 'auto', answers => picks) = (SELECT max(t.volume) FROM diverse_topk(query, 5, 'auto') t) AND
           query_volume(query, 'auto', answers => picks) =
           query_volume(query || ', generate_series(1, 2) ORDER BY i DESC', 'auto', answers => picks);
END $$;
SELECT count(*), array_agg((x, nrows)) FILTER (WHERE NOT covers_one(x, nrows))
FROM unnest(ARRAY[
    'i', 'i::smallint', 'i::positive', '9223372036854775807 - i', 'i / 7.0', 'i::real', 'i::money', 'i % 2 = 0',
    '(i - 300) * 5e305::float8', 'i * 5e-324::float8', $$(ARRAY['NaN', 'Infinity', '-Infinity']::numeric[])[i % 3 + 1]$$,
    $$date '2020-01-01' + i$$, $$time '00:00' + i * interval '1 s'$$, $$i * interval '1 day 1 s'$$, 'to_timestamp(i)',
    'i::text', 'i::char(9)', 'i::text::name', 'int4send(i)', $$repeat(md5(i::text), 200)$$, 'md5(i::text)::uuid',
    $$(ARRAY['low', 'high']::mood[])[i % 2 + 1]$$, 'point(i, 1)', 'int4range(0, i)', $$inet '10.0.0.0' + i$$, 'i::bit(16)',
    'ARRAY[i, i % 5, NULL]', 'ARRAY[[i::text], [NULL]]', 'ARRAY[point(i, 1)]', $$'{}'::integer[]$$, 'to_jsonb(i)',
    $$jsonb_build_object('k' || i % 9, ARRAY[i])$$, 'json_build_array(i, true)', $$('w' || i)::tsvector$$,
    $$ROW(i, to_timestamp(i), 1)::log$$, 'NULL::text']) x,
     unnest('{1,15,100,600}'::integer[]) nrows;
SELECT round(query_volume(query, 'auto')::numeric, 6), (SELECT count(*) FROM diverse_topk(query, 2, 'auto'))
FROM unnest(ARRAY['SELECT 1 WHERE false', 'SELECT FROM sparse', 'TABLE sparse', 'SELECT ROW(id, c), NULL FROM sparse',
                  'SELECT ARRAY(SELECT generate_series(id * 9, id * 9 + 8)) FROM sparse']) query;
SELECT round(query_volume($$VALUES ('"\u0000"'::json), ('[1]')$$, 'auto')::numeric, 6);

-- Equal values cover the same, however they are written or stored.
CREATE TABLE alike AS
SELECT i::numeric AS n, i::text::bpchar AS c, i * interval '3 days' AS d, repeat(md5(i::text), 100) AS t
FROM generate_series(1, 300) i;
SELECT count(*), count(*) FILTER (WHERE gain > 0) <= 300
FROM diverse_topk($$TABLE alike UNION ALL
                    SELECT n * 1.00, (c || '  ')::bpchar, justify_days(d), t || '' FROM alike$$, 600, 'auto');
SELECT value FROM diverse_explain($$TABLE alike UNION ALL
                                    SELECT n * 1.00, (c || '  ')::bpchar, justify_days(d), t || '' FROM alike$$, 1, 'auto')
WHERE item = 'answers';

-- A given row that is no answer covers what it has in common with some.
SELECT answer, gain FROM diverse_topk($$VALUES ('a'), (NULL)$$, 2, 'auto', given => '[{"column1": "z"}]');

-- The balls in plain SQL, for a table t of small integers, short texts and arrays.
CREATE TABLE t (n integer, a integer, b integer, s text, tags integer[]);
CREATE TEMP VIEW cell AS
WITH answer AS (
    SELECT place, answer FROM oracle_answer
), value AS (
    SELECT place, key AS name, nullif(value, 'null') AS value FROM answer, jsonb_each(answer)
), profile AS (
    SELECT name, count(DISTINCT value) AS ndistinct, bool_or(value IS NULL) AS has_null,
           array_agg(DISTINCT value::float8) FILTER (WHERE jsonb_typeof(value) = 'number') AS sorted
    FROM value GROUP BY name
), number AS (
    SELECT DISTINCT name, value, ndistinct, value::float8 = sorted[1] AS is_least,
           value::float8 = sorted[ndistinct] AS is_greatest,
           width_bucket(value::float8, range_cuts) AS range_step, width_bucket(value::float8, rank_cuts) AS rank_step
    FROM value JOIN (
        SELECT name, ndistinct, sorted,
               array_agg(2 * (sorted[1] / 2 + i * ((sorted[ndistinct] / 2 - sorted[1] / 2) / 120)) ORDER BY i) AS range_cuts,
               array_agg(sorted[1 + i * ndistinct / 120] ORDER BY i) AS rank_cuts
        FROM profile, generate_series(1, 119) i GROUP BY name, ndistinct, sorted) cuts USING (name)
    WHERE jsonb_typeof(value) = 'number'
), sized AS (
    SELECT DISTINCT name, value, CASE name WHEN 's' THEN length(value #>> '{}') ELSE jsonb_array_length(value) END AS size
    FROM value JOIN profile USING (name) WHERE value IS NOT NULL AND (name = 'tags' OR name = 's' AND ndistinct > 20)
), label (name, value, aspect, share, label, ncells) AS (
    SELECT DISTINCT name, value, 'identity',
           CASE WHEN name = 's' THEN 3 WHEN name <> 'tags' AND ndistinct <= 20 THEN 30 ELSE 1 END::float8, value::text, NULL::integer
    FROM value JOIN profile USING (name) WHERE value IS NOT NULL AND ndistinct <= 253
    UNION ALL
    SELECT name, value, 'extreme', 2, is_least::text, NULL FROM number WHERE is_least OR is_greatest
    UNION ALL
    SELECT name, value, 'range' || parts, 2, (range_step * parts / 120)::text, CASE WHEN ndistinct > 253 THEN parts END
    FROM number, unnest('{2,5,10,30,120}'::integer[]) parts
    UNION ALL
    SELECT name, value, 'rank' || parts, 1, (rank_step * parts / 120)::text, NULL
    FROM number, unnest('{3,6,12,40,120}'::integer[]) parts
    UNION ALL
    SELECT name, value, 'size', 0.5, size::text, NULL FROM sized
    UNION ALL
    SELECT name, value, 'magnitude', 0.5, length(ltrim(size::bit(8)::text, '0'))::text, NULL FROM sized
    UNION ALL
    SELECT name, value, 'characters', 1, concat(value::text ~ '[abc]', value::text ~ '[0-9]'), NULL FROM sized WHERE name = 's'
    UNION ALL
    SELECT DISTINCT name, value.value, 'member', 4, member, NULL::integer
    FROM value, jsonb_array_elements_text(CASE name WHEN 'tags' THEN value END) member
), aspect AS (
    SELECT name, aspect, share, coalesce(ncells, count(DISTINCT label)) AS ncells
    FROM label GROUP BY name, aspect, share, label.ncells HAVING count(DISTINCT label) > 1 OR aspect = 'member'
), whole AS (
    SELECT name, has_null, ndistinct, sum(share) AS shares
    FROM profile LEFT JOIN aspect USING (name) GROUP BY name, has_null, ndistinct
)
SELECT place, concat_ws(':', name, aspect, label) AS thing,
       aspect.share / (shares * (1 + has_null::integer)) / aspect.ncells AS weight
FROM value JOIN label USING (name, value) JOIN aspect USING (name, aspect) JOIN whole USING (name)
UNION ALL
SELECT place, concat_ws(':', name, value IS NULL),
       CASE WHEN shares IS NULL THEN 1 ELSE 0.5 END / (has_null::integer + (ndistinct > 0)::integer)
FROM value JOIN whole USING (name) WHERE has_null OR shares IS NULL;

CREATE FUNCTION trial(nrows integer) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    query text := 'SELECT a, b, s, tags FROM t ORDER BY n';
    spread integer := random_of(1, 4, 40, 100000);
    other volume_assignment := random_of(0, 0, 0.125) * vol_share('{b}');
    assignment volume_assignment := vol_auto() + other;
    k integer := random_int(1, 9);
    picks jsonb;
    small jsonb;
    large jsonb;
    extra jsonb;
BEGIN
    TRUNCATE t;
    INSERT INTO t
    SELECT n, (random() ^ 3 * spread)::integer - 2, nullif(random_int(0, 3), 0),
           nullif(repeat(random_of('a'::text, 'b', 'c', '1', 'a1'), random_int(0, least(spread, 7))), 'b'),
           CASE WHEN random() < 0.9 THEN ARRAY(SELECT random_int(1, 4) FROM generate_series(1, random_int(0, 3) + 0 * n)) END
    FROM generate_series(1, nrows) n;

    PERFORM oracle_load(query, other);
    INSERT INTO oracle_thing
    SELECT place, thing, floor(weight * 2 ^ 42)::bigint * 0.5::numeric(50, 42) ^ 42, 0 FROM cell;
    ASSERT abs(query_volume(query, assignment) - oracle_volume()) < 1e-9, 'the volume of all';
    ASSERT (SELECT volume(r, assignment) FROM (SELECT a, b, s, tags FROM t) r) = query_volume(query, assignment), 'volume()';
    PERFORM oracle_check(query, k, assignment, random_of('{"strategy": "scan"}'::jsonb, '{"max_per": {"b": 2}}'));

    SELECT jsonb_agg(answer ORDER BY rank) INTO picks FROM diverse_topk(query, k, assignment);
    ASSERT picks = (SELECT to_jsonb(diverse_agg(r, k, assignment ORDER BY n))
                    FROM t, LATERAL (SELECT a, b, s, tags) r), 'diverse_agg()';

    SELECT coalesce(jsonb_agg(answer) FILTER (WHERE draw < 0.1), '[]'), coalesce(jsonb_agg(answer) FILTER (WHERE draw < 0.3), '[]'),
           jsonb_agg(answer) FILTER (WHERE place = 1)
    INTO small, large, extra FROM (SELECT *, random() AS draw FROM oracle_answer ORDER BY place) drawn;
    ASSERT (SELECT s <= l AND l <= l1 AND s1 - s >= l1 - l - 1e-9
            FROM query_volume(query, assignment, answers => small) s, query_volume(query, assignment, answers => small || extra) s1,
                 query_volume(query, assignment, answers => large) l, query_volume(query, assignment, answers => large || extra) l1),
           'monotone and submodular';
END $$;
SELECT count(trial(nrows)) FROM unnest('{1,3,8,30,90,400}'::integer[]) nrows, generate_series(1, 4);

-- Exact search finds the best of all triples, and local search no less than greedy.
DELETE FROM t WHERE n > 12;
WITH answers AS (SELECT n, jsonb_build_array(t) AS answer FROM t),
     reached AS (SELECT search, max(volume) AS volume
                 FROM unnest('{greedy,improve,exact}'::text[]) search,
                      diverse_topk('TABLE t', 3, 'auto', options => jsonb_build_object('search', search)) GROUP BY search)
SELECT exact.volume = (SELECT max(query_volume('TABLE t', 'auto', answers => x.answer || y.answer || z.answer))
                       FROM answers x JOIN answers y ON x.n < y.n JOIN answers z ON y.n < z.n),
       local.volume BETWEEN greedy.volume AND exact.volume
FROM reached greedy, reached local, reached exact
WHERE (greedy.search, local.search, exact.search) = ('greedy', 'improve', 'exact');

-- On the join path, a term is measured against the rows that join.  Each pick
-- gains most on the scan too, given those before it.
CREATE TABLE l AS SELECT i AS id, i % 90 AS k, nullif(i % 4, 0) AS v, ARRAY[i % 5] AS tags, i * i AS x FROM generate_series(1, 400) i;
CREATE TABLE r AS SELECT i % 60 + 50 AS k, nullif(repeat('ab', i % 31), '') AS s, i % 7 AS j FROM generate_series(1, 150) i;
CREATE FUNCTION joins_like_scan(query text, assignment volume_assignment) RETURNS boolean LANGUAGE sql AS $$
    SELECT count(*) = 12 AND bool_and(abs(j.gain - s.gain) < 1e-9 AND abs(j.volume - s.volume) < 1e-9)
    FROM (SELECT *, jsonb_agg(answer) OVER (ORDER BY rank ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW) AS before
          FROM diverse_topk(query, 12, assignment, options => '{"strategy": "join"}')) j,
         diverse_topk(query, 1, assignment, given => before, options => '{"strategy": "scan"}') s
$$;
SELECT count(*), array_agg((query, assignment)) FILTER (WHERE NOT joins_like_scan(query, assignment))
FROM unnest(ARRAY[
    'SELECT * FROM l JOIN r USING (k)', 'SELECT x, v, s FROM l JOIN r USING (k)', 'SELECT x, v, s FROM l LEFT JOIN r USING (k)',
    'SELECT x + 1 AS x, v, length(s) AS s, 1 AS one FROM l JOIN r USING (k) ORDER BY j',
    'SELECT a.x, b.v, s FROM l a JOIN r USING (k) JOIN l b ON b.v = r.j AND b.k = a.v',
    'SELECT x, v, tags AS s FROM l WHERE EXISTS (SELECT FROM r WHERE r.k = l.k)',
    'SELECT x, v, s FROM (SELECT k, x, v FROM l UNION SELECT k, -j, j FROM r) u JOIN r USING (k)']) query,
     unnest(ARRAY['auto', vol_auto('{s}') + 0.1 * vol_pos('{v}'), vol_spread('{x}') + 0.5 * vol_auto('{v,s}')]) assignment;
SELECT error_of(format('SELECT diverse_topk(%L, 1, ''auto'', options => ''{"strategy": "join"}'')', query))
FROM unnest(ARRAY['SELECT x, s FROM l JOIN r ON l.k = r.k AND v < j',
                  'SELECT x FROM l JOIN r USING (k) UNION SELECT j FROM l JOIN r USING (k)']) query;
SELECT value FROM diverse_explain('SELECT a.x, b.v, c.tags, d.k FROM l a, l b, l c, l d', 10, 'auto') WHERE item = 'strategy';

-- A term is the sum of its columns.
SELECT ARRAY(SELECT diverse_topk('TABLE sparse', 20, vol_auto('{id,a,c}'))) =
       ARRAY(SELECT diverse_topk('TABLE sparse', 20, vol_auto('{c,id}') + vol_auto('{a}')));

-- Where a plan only filters a table, its rows are read back from there: the same
-- picks as from a copy, whatever has happened to the table's columns and rows.
CREATE TABLE worn (gone integer, id integer, note text, amount numeric);
INSERT INTO worn SELECT 0, i, CASE WHEN i % 50 = 0 THEN (SELECT string_agg(md5(j::text), '') FROM generate_series(i, i + 400) j) END, i % 37 / 8.0
FROM generate_series(1, 900) i;
ALTER TABLE worn DROP COLUMN gone, ADD COLUMN added text DEFAULT 'old';
UPDATE worn SET added = 'new' WHERE id % 7 = 0;
DELETE FROM worn WHERE id % 5 = 1;
CREATE TEMP TABLE local_worn AS TABLE worn;
SELECT ARRAY(SELECT diverse_topk(query, 30, 'auto', given => given, options => options)) =
       ARRAY(SELECT diverse_topk(query || ' LIMIT 1000', 30, 'auto', given => given, options => options))
FROM (VALUES ('TABLE worn', NULL::jsonb, NULL::jsonb), ('TABLE local_worn', NULL, '{"max_per": {"added": 9}}'),
             ('SELECT amount, id, id AS again FROM worn WHERE id > 200', '[{"id": 202}]', '{"key": ["id"]}'),
             ('SELECT ctid, note FROM worn', NULL, NULL), ('SELECT added FROM worn', NULL, '{"search": "improve"}')
     ) calls(query, given, options);

-- Rows that row security hides have no say.
CREATE ROLE regress_voldiv_previewer;
GRANT SELECT (id, amount) ON worn TO regress_voldiv_previewer;
ALTER TABLE worn ENABLE ROW LEVEL SECURITY;
CREATE POLICY some_rows ON worn USING (id < 400);
SELECT ARRAY(SELECT diverse_topk('SELECT id, amount FROM worn WHERE id < 400', 9, 'auto')) AS picks \gset
SET ROLE regress_voldiv_previewer;
SELECT ARRAY(SELECT diverse_topk('SELECT id, amount FROM worn', 9, 'auto'))::text = :'picks';
RESET ROLE;
DROP OWNED BY regress_voldiv_previewer;
DROP ROLE regress_voldiv_previewer;

-- A numeric is read as its cast to float8 would be.
CREATE TABLE decimals AS
SELECT (floor(random() * 10 ^ random_int(0, 9))::bigint || repeat(random_int(0, 9)::text, random_int(0, 9)) || 'e' || random_int(-30, 30))::numeric AS x
FROM generate_series(1, 3000);
SELECT count(*) FILTER (WHERE volume <> x::float8)
FROM (SELECT x, volume(d, vol_score('x')) FROM decimals d GROUP BY ctid, x) scores;
SELECT ARRAY(SELECT gain FROM diverse_topk('SELECT round(x, 6) - 5 AS x FROM decimals WHERE x < 10', 20, 'auto')) =
       ARRAY(SELECT gain FROM diverse_topk('SELECT (round(x, 6) - 5)::float8 AS x FROM decimals WHERE x < 10', 20, 'auto'));
