-- Balls and Gaussians in three or more dimensions are estimated.
\pset format unaligned
\set ECHO none
\i test/sql/shapes.sql
\set ECHO all
SET jit = off;
SELECT setseed(0.5);

-- The lens of two spheres, and two Gaussians in any dimension.
SELECT gap, abs(volume(p, 'ball') / (8 * pi() / 3 - pi() * (4 + gap) * (2 - gap) ^ 2 / 12) - 1) < 0.01 AS lens
FROM unnest('{0,0.01,0.5,1,1.5,2}'::float8[]) gap, shapes.chain('{0.36,0.48,0.8}', 2, gap)
GROUP BY gap ORDER BY gap;

SELECT d, bool_and(abs(volume / (pi() ^ (d / 2.0) * (1 + shapes.erf(gap / 2))) - 1) < 0.01) AS erf
FROM unnest('{3,8,9,100,768,1100}'::int[]) d, unnest('{0.01,0.5,1,2,4,9}'::float8[]) gap,
     LATERAL (SELECT volume(p, 'gaussian') FROM shapes.chain(shapes.direction(d), 2, gap)) v
GROUP BY d ORDER BY d;

-- Many points: within 1%, or 2% in hundreds of dimensions.
WITH sizes AS (SELECT * FROM unnest('{3,6,20,768}'::int[]) d),
arrangements AS (
    SELECT 'chain' AS name, kind, d, 1 + 19 * shapes.pair(kind, d, gap) AS truth,
           format('SELECT * FROM shapes.chain(%L, 20, %s)', shapes.direction(d), gap) AS points
    FROM sizes, unnest('{ball,gaussian}'::text[]) kind, unnest('{0.1,1}'::float8[]) g, shapes.gap(kind, d, g) gap
    UNION ALL
    SELECT 'lattice', 'gaussian', d, (1 + 3 * shapes.erf(0.5)) ^ 3,
           format('SELECT * FROM shapes.lattice(%s, 3, 4, 1)', d)
    FROM sizes
    UNION ALL
    SELECT 'simplex', 'gaussian', d, shapes.simplex_volume(least(d, 50), 2),
           format('SELECT * FROM shapes.simplex(%s, %s, 2)', d, least(d, 50))
    FROM sizes)
SELECT name, kind, count(*), bool_and(greatest(of_volume, of_gains) < CASE WHEN d < 200 THEN 0.01 ELSE 0.02 END) AS close
FROM arrangements, shapes.errors(kind, points, truth)
GROUP BY name, kind ORDER BY name, kind;

-- Random points, against a fine grid.
CREATE TABLE cloud AS SELECT 2 * random() AS x, 2 * random() AS y, 2 * random() AS z FROM generate_series(1, 20);
SELECT abs(count(*) FILTER (WHERE square < 1) / 512.0 / query_volume('TABLE cloud', 'ball') - 1) < 0.01 AS ball,
       abs(sum(exp(-square)) / 512 / query_volume('TABLE cloud', 'gaussian') - 1) < 0.01 AS gaussian
FROM generate_series(-20, 36) i, generate_series(-20, 36) j, generate_series(-20, 36) k,
     LATERAL (SELECT min((x - i / 8::float8) ^ 2 + (y - j / 8::float8) ^ 2 + (z - k / 8::float8) ^ 2) AS square
              FROM cloud) nearest;

-- Crowds, which darts measure.  Balls that fill a cube make it a rounded one.
SELECT d, gap, abs(volume / (1 + (n - 1) * shapes.erf(gap / 2)) ^ axes - 1) < 0.01 AS close
FROM (VALUES (3, 3, 25), (5, 5, 5), (12, 2, 70)) sizes(d, axes, n), unnest('{0.05,1,5}'::float8[]) gap,
     LATERAL (SELECT volume(p, vol_gaussian(unit => true)) FROM shapes.lattice(d, axes, n, gap)) v
ORDER BY d, gap;
SELECT abs(volume(p, 'ball') / (1 + 6 + 3 * pi() + 4 * pi() / 3) - 1) < 0.01 AS cube
FROM shapes.lattice(3, 3, 26, 0.04);
SELECT abs(volume(p, vol_ball(unit => true)) / (1 + 4999 * (SELECT shapes.pair('ball', 4, 0.7))) - 1) < 0.01 AS chain
FROM shapes.chain('{0.5,0.5,0.5,0.5}', 5000, 0.7) p;

-- Clusters, near the origin and far from it.
CREATE TABLE clustered AS
SELECT kind, d, away, id, random() / 5 AS score,
       ARRAY(SELECT away + shapes.gap(kind, d, 1) * (sin(axis * (id % 4 + 1)) + shapes.normal()) / sqrt(d)
             FROM generate_series(1, d) axis) AS p
FROM unnest('{ball,gaussian}'::text[]) kind, (VALUES (3, 0), (17, 0), (300, 0), (300, 1e9)) places(d, away),
     generate_series(1, 70) id;
CREATE VIEW cases AS
SELECT DISTINCT ON (kind, d, away) kind, d, away, shapes.unit(kind) + vol_score('score') AS assignment,
       format('SELECT id, score, p FROM clustered WHERE (kind, d, away) = (%L, %s, %s)', kind, d, away) AS points
FROM clustered;
CREATE VIEW picks AS SELECT * FROM cases, diverse_topk(points, 60, assignment);
CREATE TABLE picked AS TABLE picks;

-- Gains never rise, and each pick gains what the best single row would.
SELECT count(*) AS picks, bool_and(gain <= before) AS falling
FROM (SELECT gain, lag(gain) OVER (PARTITION BY points ORDER BY rank) AS before FROM picked) steps;

SELECT count(*) AS picks, bool_and(gain = best) AS greatest
FROM picked this,
     LATERAL (SELECT jsonb_agg(answer) FROM picked WHERE points = this.points AND rank < this.rank) e(earlier),
     LATERAL (SELECT max(rival.gain)
              FROM generate_series(1, 70) id,
                   diverse_topk(points || ' AND id = ' || id, 1, assignment, given => earlier) rival) m(best)
WHERE rank = 5 AND away = 0;

-- A second page continues the first, bit for bit.
WITH page AS MATERIALIZED (
    SELECT points, rank, gain, volume, answer
    FROM cases,
         diverse_topk(points, 20, assignment,
                      given => (SELECT jsonb_agg(answer ORDER BY rank) FROM picked
                                WHERE points = cases.points AND rank <= 40)))
SELECT count(*) AS picks, bool_and((page.gain, page.volume, page.answer) = (p.gain, p.volume, p.answer)) AS same
FROM page JOIN picked p USING (points, rank);

-- So do narrower instructions, the portable code, and a call with no memory to spare for caches.
CREATE VIEW differences AS
SELECT count(*) AS differences
FROM (SELECT points, rank, gain, answer FROM picks EXCEPT SELECT points, rank, gain, answer FROM picked) changed;
SET voldiv.max_vector_bits = 256;
TABLE differences;
SET voldiv.max_vector_bits = 0;
TABLE differences;
RESET voldiv.max_vector_bits;
SET voldiv.max_memory = '3MB';
TABLE differences;
RESET voldiv.max_memory;

-- Distance from the origin changes little.
SELECT kind, abs(volume(c, shapes.unit(kind))
                 / volume(moved, shapes.unit(kind)) - 1) < 0.001 AS same
FROM clustered c, LATERAL (SELECT ARRAY(SELECT x - away FROM unnest(p) x) AS p) moved
WHERE away > 0 GROUP BY kind ORDER BY kind;

-- "samples" is used: it changes the estimate, and more of them come close.
SELECT count(DISTINCT volume) AS estimates,
       abs(max(volume) FILTER (WHERE samples = 100000) / (1 + 3 * shapes.erf(0.5)) ^ 3 - 1) < 0.002 AS close
FROM unnest('{1,1000,100000}'::int[]) samples,
     query_volume('SELECT * FROM shapes.lattice(300, 3, 4, 1)', vol_gaussian(unit => true, samples => samples)) volume;
