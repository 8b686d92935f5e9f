-- Balls and Gaussians.  Unless a row says otherwise, the baseline is R: the
-- same query with ORDER BY random() LIMIT k.

SELECT setseed(0.5);
CREATE FUNCTION pg_temp.normal() RETURNS float8
RETURN sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random());

-- Fifty clusters of unequal size and spread, on a map of 100 by 100.
CREATE UNLOGGED TABLE bench.places AS
WITH clusters AS MATERIALIZED (
    SELECT cluster, 100 * random() AS x, 100 * random() AS y, 0.5 + 2.5 * random() AS spread
    FROM generate_series(0, 49) cluster),
members AS MATERIALIZED (
    SELECT floor(50 * random() ^ 2)::integer AS cluster FROM generate_series(1, 1000000))
SELECT x + spread * pg_temp.normal() AS x, y + spread * pg_temp.normal() AS y
FROM members JOIN clusters USING (cluster);
ANALYZE bench.places;

-- At scale 1 the picks need not overlap, and at 5 they must.  Balls of radius 10
-- cover the whole map, and the last gain 1% of a ball: that is the worst case.
SELECT bench.against_r(format('1,000,000 points, %s of %s %s, k = 100', kind, argument, scale),
                       'TABLE bench.places', 100, target, format('vol_%s(%s => %s)', kind, argument, scale))
FROM (VALUES ('ball', 'radius', '{1,3,5,10}'::float8[], 5),
             ('gaussian', 'width', '{1,3,5,10}', 15)) workloads(kind, argument, scales, target),
     unnest(scales) scale
ORDER BY kind, scale;

SELECT bench.compare(format('volume of 1,000,000 points, %s, against count(DISTINCT)', kind),
                     format('SELECT volume(p, %L) FROM bench.places p', kind),
                     'SELECT count(DISTINCT p) FROM bench.places p')
FROM unnest('{ball,gaussian}'::text[]) kind;

-- The results of a vector search: twenty topics, with a cosine of about 0.8
-- within one and 0.4 between two.
CREATE UNLOGGED TABLE bench.documents AS
WITH common AS MATERIALIZED (
    SELECT axis, pg_temp.normal() AS x FROM generate_series(1, 768) axis),
topics AS MATERIALIZED (
    SELECT topic, axis, x + pg_temp.normal() AS x FROM generate_series(0, 19) topic, common),
members AS MATERIALIZED (
    SELECT id, floor(20 * random() ^ 2)::integer AS topic, 0.7 + 0.2 * random() AS similarity
    FROM generate_series(1, 1000) id),
cells AS MATERIALIZED (
    SELECT id, similarity, axis, x + 0.7 * pg_temp.normal() AS x FROM members JOIN topics USING (topic))
SELECT id, similarity, array_agg((x / length)::real ORDER BY axis) AS embedding
FROM (SELECT *, sqrt(sum(x * x) OVER (PARTITION BY id)) AS length FROM cells) measured
GROUP BY id, similarity;
ANALYZE bench.documents;

SELECT bench.compare(format('1,000 embeddings, width %s, k = 20, against detoasting', width),
                     bench.topk('TABLE bench.documents', 20,
                                format($$vol_gaussian('{embedding}', %s, unit => true) + vol_score('similarity')$$,
                                       width)),
                     'SELECT id, similarity, cardinality(embedding) FROM bench.documents', 5)
FROM unnest('{0.25,0.5,1}'::float8[]) width;
