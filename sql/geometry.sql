-- Balls and Gaussians as assignments: what a point is, where they work, and bad input.
\pset format unaligned
SET jit = off;
SELECT setseed(0.5);

-- Every way to write the points (0, 0) and (3, 4): two discs whose centers are a radius apart.
CREATE DOMAIN meters AS numeric;
CREATE DOMAIN place AS meters[];
CREATE TYPE embedding AS (x real, y real);
CREATE FUNCTION reals(e embedding) RETURNS real[] IMMUTABLE
RETURN CASE WHEN (e).x IS NOT NULL THEN ARRAY[(e).x, (e).y] END;
CREATE CAST (embedding AS real[]) WITH FUNCTION reals;

SELECT form, round(query_volume(format('SELECT %s FROM (VALUES (0, 0), (3, 4)) v(x, y)', form),
                                vol_ball(radius => 5))::numeric, 9) AS area
FROM unnest(ARRAY['x, y', 'x::int2, y::int8', 'x::real, y::float8', 'x::numeric, y::meters', 'point(x, y)',
                  'ARRAY[x, y]', 'ARRAY[x, y]::int2[]', 'ARRAY[x, y]::int8[]', 'ARRAY[x, y]::real[]',
                  'ARRAY[x, y]::float8[]', 'ARRAY[x, y]::place', 'ARRAY[[x], [y]]', 'ARRAY[x], y',
                  'x, ''{}''::real[], y', 'ROW(x, y)::embedding']) form;
SELECT round((25 * (4 * pi() / 3 + sqrt(3) / 2))::numeric, 9) AS area;

-- A NULL anywhere covers nothing, also before the first point.
SELECT id, gain
FROM diverse_topk($$VALUES (1, NULL, 0, ROW(0, 0)::embedding), (2, '{0,NULL}', 0, ROW(0, 0)::embedding),
                           (3, '{0,0}'::real[], NULL, ROW(0, 0)::embedding), (4, '{0,0}', 0, ROW(NULL, 0)::embedding),
                           (5, '{0,0}', 0, ROW(0, 0)::embedding)$$,
                  9, vol_ball('{column2,column3,column4}', unit => true)), LATERAL (SELECT answer->'column1') i(id);
SELECT volume(NULL::point, 'gaussian');

-- Equal points in different rows are different answers.  The second gains 0, and
-- a fresh round spreads out again.
SELECT d, kind, string_agg(format('%s:%s', answer->>'name', gain), ' ' ORDER BY rank) AS picks
FROM unnest('{1,2,3,40}'::int[]) d, unnest('{ball,gaussian}'::text[]) kind,
     diverse_topk(format($$SELECT name, array_fill(x::real, '{%s}') AS p
                           FROM (VALUES ('a', '0'), ('b', '-0'), ('c', '0'), ('d', '20'), ('e', '20')) v(name, x)$$, d),
                  5, jsonb_build_object('kind', kind, 'columns', '["p"]'::jsonb, 'unit', true)::volume_assignment)
GROUP BY d, kind ORDER BY d, kind;

-- In a sum: the near copy of the best row loses to a poorer one that is far from it.
SELECT answer->>'name' AS name, round(gain::numeric, 6) AS gain
FROM diverse_topk($$SELECT * FROM (VALUES ('best', 0, 0.9), ('copy', 0.2, 0.8), ('other', 5, 0.1)) v(name, x, score)$$,
                  3, 2 * vol_ball('{x}', unit => true) + vol_score('score') + vol_pos('{name}'));

CREATE TABLE spots AS
SELECT d, id, ARRAY(SELECT floor(12 * random()) / (2 * sqrt(d)) + 0 * id FROM generate_series(1, d)) AS p
FROM unnest('{1,2,3,12}'::int[]) d, generate_series(1, 60) id;
CREATE TABLE kinds AS SELECT 'ball' AS kind, vol_ball('{p}') AS a UNION ALL SELECT 'gaussian', vol_gaussian('{p}');

-- Volume does not depend on the order of rows, or on repeats.
SELECT kind, d, volume(s, a ORDER BY id) = volume(s, a ORDER BY md5(id::text || copy))
                AND volume(s, a) = volume(s, a) FILTER (WHERE copy = 1) AS same
FROM spots s, kinds, generate_series(1, 2) copy GROUP BY kind, d ORDER BY kind, d;

-- A frame that moves has the volume of its rows.
SELECT count(*) AS frames, bool_and(moving = (SELECT volume(s, a) FROM spots s
                                             WHERE s.d = w.d AND s.id BETWEEN w.id - 9 AND w.id)) AS same
FROM (SELECT d, id, a, volume(s, a) OVER (PARTITION BY kind, d ORDER BY id ROWS 9 PRECEDING) AS moving
      FROM spots s, kinds) w;

-- diverse_agg picks what diverse_topk does, in groups of different dimensions.
SELECT kind, d, ARRAY(SELECT id FROM unnest(picks))
                = ARRAY(SELECT id FROM diverse_rows(NULL::spots, 'SELECT * FROM spots WHERE d = ' || d, 50,
                                                    (SELECT a FROM kinds WHERE kind = g.kind))) AS same
FROM (SELECT kind, d, diverse_agg(s, 50, a ORDER BY id) AS picks FROM spots s, kinds GROUP BY kind, d) g
ORDER BY kind, d;

-- On the join path, where the coordinates come from one table.
CREATE TABLE visits AS SELECT 1 + i % 40 AS id, i AS visitor FROM generate_series(1, 120) i;
SELECT kind, d, count(*) AS picks, bool_and(abs(of_join - of_scan) < 1e-9) AS same
FROM kinds, unnest('{2,12}'::int[]) d,
     format('SELECT p, visitor FROM spots JOIN visits USING (id) WHERE d = %s', d) query,
     LATERAL (SELECT a + vol_score('visitor') * 0.001) s(assignment),
     LATERAL (SELECT array_agg(gain ORDER BY rank)
              FROM diverse_topk(query, 30, assignment, options => '{"strategy": "join"}')) j(gains),
     LATERAL (SELECT array_agg(gain ORDER BY rank)
              FROM diverse_topk(query, 30, assignment, options => '{"strategy": "scan"}')) c(gains),
     unnest(j.gains, c.gains) pair(of_join, of_scan)
GROUP BY kind, d ORDER BY kind, d;

-- Searches uncover in any order.  Greedy takes the middle, and the best pair is the two ends.
SELECT d, search, array_agg(answer->'p'->0 ORDER BY answer->'p') AS picks
FROM unnest('{1,2,3,12}'::int[]) d, unnest('{greedy,improve,exact}'::text[]) search,
     diverse_topk(format($$SELECT x || array_fill(0.0, '{%s}') AS p FROM unnest('{0,-0.5,0.5}'::numeric[]) x$$, d - 1),
                  2, 'gaussian', options => jsonb_build_object('search', search))
GROUP BY d, search ORDER BY d, search;

-- Volumes out of range
SELECT volume(array_fill(0, '{768}'), 'ball');
SELECT volume(array_fill(0, '{1536}'), 'gaussian');
SELECT volume(x, vol_ball(radius => 4e307)) FROM unnest('{-1e308,0,1e308}'::float8[]) x;
SELECT * FROM diverse_topk('VALUES (-1e308), (0), (1e308)', 3, vol_ball(radius => 4e307));
SELECT volume(x, vol_ball(radius => 4e307)) FROM unnest('{0,1,2}'::float8[]) x;
SELECT volume(array_fill(0, '{65536}'), vol_ball(unit => true));

-- Bad points
SELECT volume('NaN'::float8, 'ball');
SELECT volume('{1,Infinity}'::real[], 'gaussian');
SELECT volume('{NULL,NaN}'::numeric[], 'gaussian');
SELECT volume(array_fill('NaN'::real, '{64}'), 'gaussian');
SELECT volume(point(0, '-Infinity'), 'ball');
SELECT volume(1e200::float8, vol_ball(radius => 1e-200));
SELECT query_volume($$VALUES ('{1,2}'::int[]), ('{1,2,3}')$$, 'ball');
SELECT query_volume($$VALUES ('{1,2}'::int[], '{3}'::int[]), ('{1}', '{2,3}')$$, 'ball');
SELECT * FROM diverse_topk($$SELECT '{1,2}'::int[] AS p$$, 1, 'ball', given => '[{"p": [1]}]');
SELECT volume('{}'::real[], 'ball');
SELECT volume(array_fill(0, '{65537}'), vol_ball(unit => true));
SELECT query_volume($$SELECT 1 AS x, '{1}'::text AS name WHERE false$$, 'ball');
SELECT volume('{1}'::text[], 'ball');
SELECT volume(inet '::1', 'gaussian');

-- Bad arguments
SELECT vol_ball('{x,y}', 2.5, true, 100), vol_gaussian(width => 0.5), vol_ball();
SELECT vol_ball(radius => 0);
SELECT vol_ball(radius => 'Infinity');
SELECT vol_ball(radius => NULL);
SELECT vol_gaussian(width => -1);
SELECT vol_gaussian(width => 'NaN');
SELECT vol_gaussian(samples => 0);
SELECT '{"kind": "ball", "radius": 1e-400}'::volume_assignment;
SELECT '{"kind": "ball", "width": 1}'::volume_assignment;
