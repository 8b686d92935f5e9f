-- The worst error of estimated volumes, over arrangements whose volume is known.
-- Each is measured as a whole and as the sum of the gains of greedy picks.

\i test/sql/shapes.sql
SELECT setseed(0.5);

CREATE TEMP TABLE arrangements AS
WITH sizes AS (SELECT * FROM unnest('{3,4,6,8,9,16,64,199,200,768,1536,3072}'::int[]) d)
SELECT kind, d, format('SELECT * FROM shapes.chain(%L, %s, %s)', shapes.direction(d), n, gap) AS points,
       1 + (n - 1) * shapes.pair(kind, d, gap) AS truth
FROM sizes, unnest('{ball,gaussian}'::text[]) kind, unnest('{2,30}'::int[]) n,
     unnest('{0.05,0.3,0.7,1.2,2}'::float8[]) plane_gap, shapes.gap(kind, d, plane_gap) gap,
     generate_series(1, 5)
UNION ALL
SELECT 'gaussian', d, format('SELECT * FROM shapes.lattice(%s, %s, %s, %s)', d, axes, n, gap),
       (1 + (n - 1) * shapes.erf(gap / 2)) ^ axes
FROM sizes, (VALUES (2, 10), (3, 5), (7, 2)) lattice(axes, n), unnest('{0.2,1,2.5}'::float8[]) gap
WHERE axes <= d
UNION ALL
SELECT 'gaussian', d, format('SELECT * FROM shapes.simplex(%s, %s, %s)', d, n, gap),
       shapes.simplex_volume(n, gap)
FROM sizes, least(d, 100) n, unnest('{0.2,1,2,4}'::float8[]) gap;

SELECT bench.record(format('%s, %s dimensions: worst error', kind, band),
                    100 * max(greatest(of_volume, of_gains)), allowed, 1, '%')
FROM arrangements, shapes.errors(kind, points, truth),
     (VALUES ('3 to 8', 3, 8, 1), ('9 to 199', 9, 199, 1), ('200 to 3,072', 200, 3072, 2))
     bands(band, fewest, most, allowed)
WHERE d BETWEEN fewest AND most
GROUP BY kind, band, fewest, allowed
ORDER BY kind, fewest;
