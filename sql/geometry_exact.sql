-- Balls and Gaussians on the line and in the plane are exact.
\pset format unaligned
\set ECHO none
\i test/sql/shapes.sql
\set ECHO all
SET jit = off;
SELECT setseed(0.5);

-- One shape: 2r, pi r^2, 4/3 pi r^3, pi^2/2 r^4; pi^(d/2) w^d.
SELECT d, round(volume(p, vol_ball(radius => 3))::numeric, 9) AS ball,
       round(volume(p, vol_gaussian(width => 3))::numeric, 9) AS gaussian,
       volume(p, vol_ball(radius => 3, unit => true)) AS unit
FROM generate_series(1, 5) d, array_fill(7, ARRAY[d]) p GROUP BY d ORDER BY d;

-- Two: the lens of two discs, and erf.
SELECT gap, abs(volume(p, 'ball') - (2 * pi() - 2 * acos(half) + 2 * half * sqrt(1 - half ^ 2))) < 1e-11 AS lens,
       abs(volume(p, 'gaussian') - pi() * (1 + shapes.erf(gap / 2))) < 1e-11 AS erf
FROM unnest('{0,1e-9,0.001,0.5,1,1.999999,2,3,8,11,12}'::float8[]) gap, least(gap / 2, 1) half,
     shapes.chain('{0.6,0.8}', 2, gap)
GROUP BY gap, half ORDER BY gap;

-- Arrangements that are hard on rounding, in sixty-fourths so that they can be moved exactly.
CREATE TABLE plane (name text, x float8, y float8);
INSERT INTO plane
SELECT 'equal', 1, 1 FROM generate_series(1, 3) UNION ALL
SELECT 'tangent', 2 * i, 2 * j FROM generate_series(0, 3) i, generate_series(0, 3) j UNION ALL
SELECT 'cocircular', i / 4.0, j / 4.0 FROM generate_series(0, 5) i, generate_series(0, 5) j UNION ALL
SELECT 'ring', i / 4.0, j / 4.0 FROM generate_series(-5, 5) i, generate_series(-5, 5) j
WHERE i * i + j * j IN (0, 25) UNION ALL
SELECT 'collinear', i / 8.0, i / 4.0 FROM generate_series(1, 20) i UNION ALL
SELECT 'random', floor(400 * random()) / 64, floor(400 * random()) / 64 FROM generate_series(1, 60);
INSERT INTO plane
SELECT name || ', far away', x + 2 ^ 45, y - 2 ^ 40 FROM plane;
INSERT INTO plane
SELECT 'all through one spot', cosd(a), sind(a) FROM generate_series(0, 350, 10) a UNION ALL
SELECT 'hexagonal', sqrt(3) * (i + j / 2.0), 1.5 * j FROM generate_series(0, 4) i, generate_series(0, 4) j UNION ALL
SELECT 'nearly equal', i % 3 + 1e-15 * random(), i % 2 + 1e-15 * random() FROM generate_series(1, 60) i;

CREATE TABLE truth AS
SELECT name, shapes.disc_area(array_agg(point(x, y))) AS area
FROM (SELECT name, x - min(x) OVER w AS x, y - min(y) OVER w AS y
      FROM plane WINDOW w AS (PARTITION BY name)) moved
GROUP BY name;

-- Against the exposed arcs; and gains add up to the volume.
SELECT name, round(area::numeric, 6) AS area,
       abs(query_volume(points, 'ball') - area) < 1e-9 AS volume,
       abs((SELECT sum(gain) FROM diverse_topk(points, 99, 'ball')) - area) < 1e-9 AS gains,
       abs((SELECT sum(gain) FROM diverse_topk(points, 99, 'gaussian'))
           - query_volume(points, 'gaussian')) < 1e-9 AS gaussian_gains
FROM truth, format('SELECT x, y FROM plane WHERE name = %L', name) points
ORDER BY name COLLATE "C";

-- Gaussians on a lattice have a closed form, and a fine grid checks the rest.
SELECT d, gap, abs(volume(p, 'gaussian') / (sqrt(pi()) * (1 + 29 * shapes.erf(gap / 2))) ^ d - 1) < 1e-11 AS exact
FROM generate_series(1, 2) d, unnest('{1e-6,0.1,1,4}'::float8[]) gap, shapes.lattice(d, d, 30, gap)
GROUP BY d, gap ORDER BY d, gap;

SELECT abs(sum(height) / 256 / query_volume($$SELECT x, y FROM plane WHERE name = 'random'$$, 'gaussian') - 1)
       < 1e-4 AS grid
FROM generate_series(-60, 160) i, generate_series(-60, 160) j,
     LATERAL (SELECT exp(-min((x - i / 16::float8) ^ 2 + (y - j / 16::float8) ^ 2)) AS height
              FROM plane WHERE name = 'random') highest;

-- On the line, against the server's own union of ranges.
CREATE TABLE line AS SELECT round((200 * random() ^ 2)::numeric, 1) AS x FROM generate_series(1, 300);
SELECT length, abs(length - query_volume('TABLE line', vol_ball(radius => 0.3))) < 1e-9 AS volume,
       abs(length - (SELECT sum(gain) FROM diverse_topk('TABLE line', 300, vol_ball(radius => 0.3)))) < 1e-9 AS gains
FROM (SELECT sum(upper(r) - lower(r)) AS length
      FROM unnest((SELECT range_agg(numrange(x - 0.3, x + 0.3)) FROM line)) r) ranges;

-- Every pick gains what brute force says, and no other point would gain more.
CREATE TABLE crowd AS SELECT id, point(4 * random(), 4 * random()) AS p FROM generate_series(1, 30) id;
WITH picks AS (SELECT rank, gain, p FROM diverse_topk('TABLE crowd', 10, vol_ball('{p}'))
               JOIN crowd ON id = (answer->'id')::integer),
     steps AS MATERIALIZED (
         SELECT gain, p, earlier, shapes.disc_area(earlier) AS before
         FROM picks, LATERAL (SELECT array_agg(e.p) FROM picks e WHERE e.rank < picks.rank) a(earlier)
         WHERE rank > 1)
SELECT count(*) AS picks, bool_and(abs(shapes.disc_area(earlier || p) - before - gain) < 1e-9) AS true_gain,
       bool_and((SELECT max(shapes.disc_area(earlier || crowd.p)) FROM crowd) - before - gain < 1e-9) AS greatest
FROM steps;

-- Among many points most are ruled out by tiles.  Each pick must still be the
-- best of the best of parts that are too small to have any.
CREATE TABLE throng AS
SELECT id, id % 20 AS part, (ARRAY[(30 - 12.5 * d) * random() - 2, 4 * random() - 2])[:d] AS p, d,
       random() / 1000 AS score
FROM generate_series(1, 2) d, generate_series(1, 20000) id;
CREATE INDEX ON throng (d, part);
WITH picks AS MATERIALIZED (
    SELECT kind, d, assignment, rank, gain,
           jsonb_agg(answer) OVER (PARTITION BY kind, d ORDER BY rank
                                   ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS earlier
    FROM unnest('{ball,gaussian}'::text[]) kind, generate_series(1, 2) d,
         LATERAL (SELECT shapes.unit(kind) + vol_score('score')) a(assignment),
         diverse_topk('SELECT * FROM throng WHERE d = ' || d, 30, assignment))
SELECT kind, d, count(*) AS picks, bool_and(gain = best) AS greatest
FROM picks,
     LATERAL (SELECT max(rival.gain)
              FROM generate_series(0, 19) part,
                   diverse_topk(format('SELECT * FROM throng WHERE d = %s AND part = %s', d, part),
                                1, assignment, given => earlier) rival) m(best)
WHERE rank % 3 = 0
GROUP BY kind, d ORDER BY kind, d;

-- A point that others cover between them gains exactly nothing.
SELECT gain FROM diverse_topk('VALUES (0.01, 0.02)', 1, 'ball', options => '{"until_covered": true}',
                              given => '[{"column1": 0.5, "column2": 0}, {"column1": -0.3, "column2": 0.4},
                                         {"column1": -0.3, "column2": -0.4}]');

-- Only the ratio of distance to radius matters, over the whole range of float8.
SELECT scale, round(volume(row(i * scale, 0), vol_ball(radius => scale, unit => true))::numeric, 9)
FROM unnest('{5e-324,1e-200,1,1e200,1.7e308}'::float8[]) scale, generate_series(-1, 1) i
GROUP BY scale ORDER BY scale;
