-- The kinds that are measured against the data: examples, limits and errors.
\set ECHO none
\i test/sql/error_of.sql
\set ECHO all
SET jit = off;
\pset format unaligned
\pset tuples_only on

SELECT vol_spread(), vol_facility(), 'Spread'::volume_assignment, vol_spread('{x}') + 2 * vol_facility('{x,y}', 100),
       '{"kind": "facility", "samples": 9}'::volume_assignment;

-- The example in facility.c: D = 12, so 1 - 54 / 144 / 4 and 49 / 144 / 4.
SELECT answer, round(gain::numeric, 6) FROM diverse_topk('SELECT unnest(ARRAY[0, 1, 2, 9]) x', 2, 'facility');

-- Answers at the same point all count; copies of an answer do not.
SELECT answer FROM diverse_topk('SELECT unnest(ARRAY[0, 3, 9, 9, 9, 9, 9, 9]) x', 1, 'facility');
SELECT answer FROM diverse_topk('SELECT * FROM unnest(ARRAY[0, 3, 9, 9, 9, 9, 9, 9]) WITH ORDINALITY t(x, id)', 1,
                                vol_facility('{x}'));

SELECT string_agg(answer ->> 'x', ' ' ORDER BY rank), max(gain)
FROM diverse_topk('SELECT generate_series(0, 1000) x', 9, 'spread');

-- The worst ratio, over all k, of the farthest row's distance to that under
-- farthest-point traversal from the same first row.
CREATE TABLE line (n integer, x float8);
CREATE FUNCTION worst_ratio(k integer) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    picks float8[] := array_agg((answer ->> 'x')::float8 ORDER BY rank)
                      FROM diverse_topk('SELECT x FROM line ORDER BY n', k, 'spread');
    next float8 := picks[1];
    worst float8 := 0;
BEGIN
    CREATE TEMP TABLE gaps AS SELECT x, 'Infinity'::float8 AS ours, 'Infinity'::float8 AS theirs FROM line;
    FOR i IN 1..k LOOP
        UPDATE gaps SET ours = least(ours, abs(x - picks[i])), theirs = least(theirs, abs(x - next));
        next := x FROM gaps ORDER BY theirs DESC, x LIMIT 1;
        worst := greatest(worst, max(ours) / max(theirs)) FROM gaps;
    END LOOP;
    DROP TABLE gaps;
    RETURN worst;
END $$;
INSERT INTO line SELECT n, n FROM generate_series(0, 1000) n;
SELECT worst_ratio(70) <= 1.4;
UPDATE line SET x = n * 1e-200;
SELECT worst_ratio(20) <= 1.4;
UPDATE line SET x = (n - 500) * 1e305;
SELECT worst_ratio(20) <= 1.4;
UPDATE line SET x = 1.7e9 + n / 1000.0;
SELECT worst_ratio(20) <= 1.4;
-- A stray row, and a crowd in one spot.
UPDATE line SET x = CASE WHEN n = 1000 THEN 1e7 ELSE n END;
SELECT worst_ratio(70) <= 1.4;
UPDATE line SET x = CASE WHEN n <= 200 THEN n ELSE 77 + n * 1e-9 END;
SELECT worst_ratio(20) <= 1.4;
-- Strays and clusters too far apart for one grid.
UPDATE line SET x = CASE WHEN n = 1000 THEN 1e15 ELSE n END;
SELECT worst_ratio(70) <= 1.4;
UPDATE line SET x = CASE n WHEN 999 THEN -1e307 WHEN 1000 THEN 1e307 ELSE n * 1e-200 END;
SELECT worst_ratio(20) <= 1.4;
UPDATE line SET x = n + n % 2 * 1e13;
SELECT worst_ratio(20) <= 1.4;

-- A stray in the plane costs one pick, and the rest still reach every quarter.
SELECT kind::text, count(*) FILTER (WHERE x > 30), count(DISTINCT (x < 15, y < 15)) FILTER (WHERE x < 30)
FROM unnest('{spread,facility}'::volume_assignment[]) kind,
     diverse_records('SELECT x::float8, y FROM generate_series(0, 29) x, generate_series(0, 29) y UNION ALL SELECT 1e30, 0',
                     9, kind) AS t(x float8, y integer)
GROUP BY 1 ORDER BY 1;

-- No rows, no points, one point, and the ends of float8.
SELECT kind, query_volume('SELECT 1 x WHERE false', kind), query_volume('SELECT NULL::integer x', kind),
       query_volume('SELECT 1 x WHERE false', kind, answers => '[{"x": 1}]'), query_volume('SELECT 5 x', kind),
       (SELECT string_agg(format('%s:%s', answer ->> 'id', gain), ' ' ORDER BY rank)
        FROM diverse_topk('SELECT * FROM (VALUES (1, NULL), (2, 7), (3, 7)) t(id, x)', 3,
                          format('{"kind": "%s", "columns": ["x"]}', kind)::volume_assignment)),
       (SELECT count(*) FILTER (WHERE gain > 0)
        FROM diverse_topk($$SELECT unnest('{-1.7e308, 0, 1.7e308}'::float8[]) x$$, 3, kind)),
       (SELECT count(*) FILTER (WHERE gain > 0)
        FROM diverse_topk($$SELECT unnest('{0, 1e-310, 2e-310}'::float8[]) x$$, 3, kind))
FROM unnest('{spread,facility}'::volume_assignment[]) kind;

-- A given answer that the query no longer has still keeps picks away.
SELECT kind, answer
FROM unnest('{spread,facility}'::volume_assignment[]) kind,
     diverse_topk('SELECT unnest(ARRAY[0, 1, 2, 100, 101]) x', 1, kind, given => '[{"x": 3}]');
SELECT kind::text, count(*)
FROM unnest('{spread,facility}'::volume_assignment[]) kind,
     diverse_topk('SELECT generate_series(1, 5)::float8 x', 9, kind, given => '[{"x": 1e308}]')
GROUP BY 1 ORDER BY 1;

-- Two rows are all that these functions have to measure against.
SELECT volume_marginal(0, 4, 'facility'), volume_distance(0, 4, 'facility'), volume_distance(4, 4, 'spread'),
       volume_marginal(0, 4, 'spread') BETWEEN 0.3 AND 1;

SELECT error_of($$SELECT diverse_topk('SELECT ''a''::text x', 1, 'spread')$$) LIKE '42804 %';
SELECT error_of($$SELECT diverse_topk('SELECT ''NaN''::float8 x', 1, 'facility')$$);
SELECT error_of($$SELECT diverse_topk('SELECT ARRAY[1, 2] x', 1, 'spread', given => '[{"x": [1]}]')$$);
SELECT error_of($$SELECT diverse_topk('SELECT ARRAY[1, 2] x', 1, 'facility', given => '[{"x": [1, 2, 3]}]')$$);
SELECT error_of($$SELECT vol_facility(samples => 0)$$);
SELECT error_of($$SELECT '{"kind": "spread", "radius": 2}'::volume_assignment$$);
SELECT error_of($$SELECT volume_attributes('SELECT 1 x', 'facility')$$);
SELECT error_of($$SELECT diverse_topk('SELECT a.x FROM line a JOIN line b USING (n)', 1, 'facility',
                                      options => '{"strategy": "join"}')$$);

DROP TABLE line;
DROP FUNCTION worst_ratio, error_of;
