-- spread and facility.  R is the same query with ORDER BY random() LIMIT k,
-- which is also what it takes to read the rows.

SELECT setseed(0.5);
CREATE FUNCTION pg_temp.gauss() RETURNS float8
RETURN sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random());

CREATE UNLOGGED TABLE bench.square AS SELECT random() AS x, random() AS y FROM generate_series(1, 1000000);

-- Fifty clusters of unequal size and spread.
CREATE UNLOGGED TABLE bench.towns AS
WITH clusters AS MATERIALIZED (
    SELECT cluster, 100 * random() AS x, 100 * random() AS y, 0.5 + 2.5 * random() AS spread
    FROM generate_series(0, 49) cluster),
members AS MATERIALIZED (
    SELECT floor(50 * random() ^ 2)::integer AS cluster FROM generate_series(1, 1000000))
SELECT x + spread * pg_temp.gauss() AS x, y + spread * pg_temp.gauss() AS y
FROM members JOIN clusters USING (cluster);
CREATE UNLOGGED TABLE bench.towns_tenth AS SELECT * FROM bench.towns WHERE random() < 0.1;

-- Two hundred topics of unequal size.
CREATE UNLOGGED TABLE bench.vectors AS
WITH topics AS MATERIALIZED (
    SELECT topic, array_agg(random()) AS center FROM generate_series(0, 199) topic, generate_series(1, 384) GROUP BY topic),
members AS MATERIALIZED (
    SELECT id, floor(200 * random() ^ 2)::integer AS topic FROM generate_series(1, 100000) id)
SELECT id, ARRAY(SELECT (unnest(center) + random())::real) AS embedding FROM members JOIN topics USING (topic);
CREATE UNLOGGED TABLE bench.vectors_tenth AS SELECT * FROM bench.vectors WHERE id % 10 = 0;
VACUUM ANALYZE bench.square, bench.towns, bench.towns_tenth, bench.vectors, bench.vectors_tenth;

SELECT bench.against_r(format('%s, 1,000,000 %s points, k = 100', kind, layout),
                       'TABLE bench.' || name, 100, target, quote_literal(kind))
FROM (VALUES ('spread', 5), ('facility', 15)) kinds(kind, target),
     (VALUES ('uniform', 'square'), ('clustered', 'towns')) tables(layout, name)
ORDER BY target, name;

SELECT bench.against_r('facility, 100,000 vectors of 384, k = 100', 'TABLE bench.vectors', 100, 15,
                       $$vol_facility('{embedding}')$$);

SELECT bench.compare(format('facility, %s, against a tenth of them', what),
                     bench.topk('TABLE bench.' || name, 100, assignment),
                     bench.topk(format('TABLE bench.%s_tenth', name), 100, assignment), 12)
FROM (VALUES ('1,000,000 points', 'towns', $$'facility'$$),
             ('100,000 vectors', 'vectors', $$vol_facility('{embedding}')$$)) workloads(what, name, assignment);

SELECT bench.record('facility, 100,000 vectors, memory against their size',
                    bench.mb('TABLE bench.vectors', 100, $$vol_facility('{embedding}')$$),
                    pg_table_size('bench.vectors') / 1048576.0, unit => 'MB');
