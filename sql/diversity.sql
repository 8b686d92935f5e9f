-- The distance-based measures that the paper compares volumes with.
\pset format unaligned
\set ECHO none
\i test/sql/error_of.sql
\i test/sql/oracle.sql
\set ECHO all
SET jit = off;

-- The paper's counterexample.  Adding t1 gains 26 > 16 in sum and 0 > -2 in min,
-- so neither is submodular; min falls from 5 to 3, so it is not monotone.
CREATE TABLE t (n integer, a text, b text, c text, d text, e text);
INSERT INTO t VALUES (1, 'a', 'b', 'c', 'd', 'e'), (2, 'a', 'b', 'f', 'g', 'h'),
                     (3, 'x', 'y', 'i', 'j', 'k'), (4, 'x', 'y', 'l', 'm', 'n');
SELECT subset, diversity_sum((a, b, c, d, e), 'hamming'), diversity_min((a, b, c, d, e), 'hamming')
FROM t JOIN (VALUES ('{1,2,3,4}'::integer[]), ('{2,3,4}'), ('{1,2,3}'), ('{2,3}')) s(subset) ON n = ANY (subset)
GROUP BY subset ORDER BY cardinality(subset) DESC, subset;

-- The appendix's table gives 2, 3, 3, 5.  As 5 + 2 > 3 + 3, Weitzman is not submodular.
SELECT weitzman('{{0,2},{2,0}}') AS ab, weitzman('{{0,2,2},{2,0,1},{2,1,0}}') AS abc,
       weitzman('{{0,2,2},{2,0,1},{2,1,0}}') AS abd,
       weitzman('{{0,2,2,2},{2,0,1,1},{2,1,0,2},{2,1,2,0}}') AS abcd;
SELECT weitzman('{}'), weitzman('{{0}}'), weitzman(NULL);

-- No rows, and one distinct row
SELECT rows, diversity_sum(v, metric), diversity_min(v, metric), diversity_weitzman(v, metric)
FROM (VALUES (0), (2)) r(rows) CROSS JOIN unnest('{hamming,euclidean,prefix}'::text[]) metric
LEFT JOIN LATERAL (SELECT 1.0 AS x FROM generate_series(1, rows)) v ON true
GROUP BY rows, metric ORDER BY rows, metric;

-- A 3-4-5 triangle, as columns, arrays and points.  A point with a NULL is left out.
SELECT diversity_sum((x, y), 'euclidean') AS "24", diversity_min(ARRAY[x, y], 'Euclidean') AS "3",
       diversity_weitzman(point(x, y), 'euclidean') AS "8",
       diversity_min((x * 1e200::float8, y * 1e200::float8), 'euclidean') AS far
FROM (VALUES (0, 0), (3, 0), (0, 4), (0, 4), (1, NULL)) p(x, y);

-- Seeded tables, against the definitions
CREATE TABLE r (a integer, b integer, c integer, d integer);
CREATE FUNCTION distance(p r, q r, metric text) RETURNS float8 LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE metric
        WHEN 'hamming' THEN (p.a IS DISTINCT FROM q.a)::integer + (p.b <> q.b)::integer
                            + (p.c <> q.c)::integer + (p.d <> q.d)::integer
        WHEN 'prefix' THEN CASE WHEN p.a IS DISTINCT FROM q.a THEN 4 WHEN p.b <> q.b THEN 3
                                WHEN p.c <> q.c THEN 2 WHEN p.d <> q.d THEN 1 ELSE 0 END
        ELSE sqrt((p.a - q.a) ^ 2 + (p.b - q.b) ^ 2 + (p.c - q.c) ^ 2 + (p.d - q.d) ^ 2) END
$$;
CREATE FUNCTION recursive_weitzman(rows r[], metric text) RETURNS float8 LANGUAGE plpgsql AS $$
BEGIN
    IF coalesce(cardinality(rows), 0) <= 1 THEN
        RETURN 0;
    END IF;
    RETURN max(recursive_weitzman(rest, metric) + (SELECT min(distance(rows[i], x, metric)) FROM unnest(rest) x))
    FROM generate_subscripts(rows, 1) i, LATERAL (SELECT rows[:i - 1] || rows[i + 1:]) s(rest);
END $$;
CREATE FUNCTION trial(nrows integer, spread integer, metric text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    rows r[];
    pairs record;
BEGIN
    DELETE FROM r;
    INSERT INTO r SELECT nullif(random_int(0, spread), 0), random_int(1, spread), random_int(1, spread),
                         random_int(1, spread) FROM generate_series(1, nrows);
    rows := array_agg(DISTINCT r) FROM r WHERE metric <> 'euclidean' OR a IS NOT NULL;
    SELECT coalesce(sum(apart), 0) AS sum, min(nullif(apart, 0)) AS min INTO pairs
    FROM (SELECT distance(p, q, metric) FROM unnest(rows) p, unnest(rows) q) s(apart);
    ASSERT (SELECT abs(diversity_sum(r, metric) - pairs.sum) <= 1e-11 * pairs.sum FROM r);
    ASSERT (SELECT diversity_min(r, metric) FROM r) IS NOT DISTINCT FROM pairs.min;
    IF nrows <= 6 THEN
        ASSERT (SELECT abs(diversity_weitzman(r, metric) - recursive_weitzman(rows, metric)) < 1e-12 FROM r);
    END IF;

    -- On an ultrametric, Weitzman is a volume less the radius.
    ASSERT (SELECT count(*) = 0 OR volume(r, 'hierarchy') = diversity_weitzman(r, 'prefix') + 4
            FROM r WHERE a IS NOT NULL);
END $$;
SELECT setseed(0.5);
SELECT count(trial(nrows => random_int(1, 6), spread => random_int(2, 4), metric => metric))
FROM generate_series(1, 40), unnest('{hamming,euclidean,prefix}'::text[]) metric;
SELECT count(trial(nrows => random_int(60, 160), spread => random_of(3, 20, 60, 300, 3000, 30000), metric => metric))
FROM generate_series(1, 25), unnest('{hamming,euclidean,prefix}'::text[]) metric;

-- Sizes at which all pairs would never finish.  On 1..n, the sum is (n^3 - n) / 3.
SELECT diversity_sum((n, n % 2), 'hamming') = 2e5 * (2e5 - 1) + 2 * 1e5 * 1e5 AS hamming,
       diversity_min((n, -n, n % 2), 'hamming') AS two,
       diversity_weitzman((n % 2, n), 'prefix') AS "200000",
       diversity_sum(n, 'euclidean') = (2e5 ^ 3 - 2e5) / 3 AS line,
       diversity_min((n / 400 * 3, n % 400 * 2), 'euclidean') AS two
FROM generate_series(1, 200000) n;

-- The exponential method agrees with the near-linear one on 21 rows of an ultrametric.
DELETE FROM r;
INSERT INTO r SELECT n % 2, n % 3, n / 12, n FROM generate_series(1, 21) n;
SELECT (SELECT diversity_weitzman(r, 'prefix') FROM r) AS "1 + 5 + 11 + 20",
       weitzman(array_agg(ARRAY(SELECT distance(p, q, 'prefix') FROM r q ORDER BY d) ORDER BY d))
FROM r p;

-- A window goes on adding to a state that has been finalized.
SELECT v, diversity_sum(v, 'euclidean') OVER w, diversity_min(v, 'euclidean') OVER w,
       diversity_weitzman(v, 'hamming') OVER w
FROM unnest('{9,1,4,1}'::integer[]) WITH ORDINALITY u(v, n) WINDOW w AS (ORDER BY n);

-- Bad input.  Row 25 is refused before row 26 can divide by zero.
SELECT error_of(format('SELECT %s FROM generate_series(1, 30) n', call)) FROM (VALUES
    ($$diversity_weitzman((n, 1 / (26 - n)), 'hamming')$$),
    ($$diversity_sum(n, NULL)$$), ($$diversity_sum(n, 'cosine')$$),
    ($$diversity_min(n, CASE n WHEN 1 THEN 'prefix' ELSE 'hamming' END)$$),
    ($$diversity_sum(n::text, 'euclidean')$$), ($$diversity_sum('NaN'::float8, 'euclidean')$$),
    ($$diversity_sum(array_fill(1, ARRAY[n]), 'euclidean')$$),
    ($$diversity_sum(n * 1e306::float8, 'euclidean')$$), ($$weitzman('{{0,1e308,1e308},{1e308,0,1e308},{1e308,1e308,0}}')$$),
    ($$weitzman(array_fill(0, '{25,25}'))$$), ($$weitzman('{0,1}')$$), ($$weitzman('{{0,1}}')$$),
    ($$weitzman('{{0,NULL},{1,0}}')$$), ($$weitzman('{{0,-1},{-1,0}}')$$), ($$weitzman('{{0,NaN},{NaN,0}}')$$),
    ($$weitzman('{{1}}')$$), ($$weitzman('{{0,1},{2,0}}')$$)) c(call);

-- Euclidean distances have the whole range of float8.
SELECT scale, round((diversity_min(x * scale, 'euclidean') / scale)::numeric, 9) AS two,
       round((diversity_sum(point(3 * x * scale, 4 * x * scale), 'euclidean') / scale)::numeric, 9) AS twenty
FROM unnest('{1e-300,1e-160,1e-101,1e301}'::float8[]) scale, unnest('{1,3}'::float8[]) x
GROUP BY scale ORDER BY scale;
