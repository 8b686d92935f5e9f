-- The scan path.  Unless a row says otherwise, the baseline is R: the same
-- query with ORDER BY random() LIMIT k.

SELECT 'TABLE ' || bench.wide('int') AS integers,
       'TABLE ' || bench.wide('text') AS texts \gset

SELECT bench.against_r('wide integers, k = 100', :'integers', 100, 0.75);
SELECT bench.against_r('wide integers, k = 1,000', :'integers', 1000, 1.5);
SELECT bench.against_r('wide text, k = 100', :'texts', 100, 1.5);
SELECT bench.against_r('wide text, k = 1,000', :'texts', 1000, 1.5);

SELECT bench.against_r('cars.vehicles, k = 20',
                       'SELECT make, model, year, class, trans, drive, fuel FROM cars.vehicles',
                       20, 1.5)
WHERE bench.has_data('cars');

-- Rare values weigh more, so gains are fractions and seldom tie.
CREATE TABLE weighted AS
SELECT vol_pos(weights => weights - '{c5,c6,c7,c8}'::text[]) AS few, vol_pos(weights => weights) AS every
FROM (SELECT value_weights(wide, 'rarity') AS weights FROM (:integers) wide) rarity;

SELECT bench.against_r('wide, weights on the values of c1 to c4, k = 100', :'integers', 100, 3,
                       '(SELECT few FROM weighted)');
SELECT bench.against_r('wide, a weight on every value, k = 100', :'integers', 100, 3,
                       '(SELECT every FROM weighted)');
SELECT bench.against_r('wide, decay 0.5, k = 100', :'integers', 100, 3,
                       'vol_pos(decay => 0.5)');
SELECT bench.against_r('wide on its 10-valued column, k = 10,000', :'integers', 10000, 3,
                       $$vol_pos('{c1}')$$);

SELECT bench.record('wide integers, peak memory against 100 MB',
                    bench.mb(:'integers', 100), 100, 1, 'MB');

SELECT 'TABLE ' || bench.wide('int', 10000000) AS tenfold \gset
SELECT bench.compare('10,000,000 rows against 1,000,000: time',
                     bench.topk(:'tenfold', 100), bench.topk(:'integers', 100), 12);
-- Only the smaller table fits in shared_buffers, so even reading is not linear.
SELECT bench.compare('10,000,000 rows against 1,000,000: R',
                     bench.sample(:'tenfold', 100), bench.sample(:'integers', 100));
SELECT bench.record('10,000,000 rows against 1,000,000: memory',
                    bench.mb(:'tenfold', 100), bench.mb(:'integers', 100), 11, 'MB');

-- The same greedy as one would write it without the extension: a scan for each
-- pick.  It returns the volume reached.
SELECT bench.wide('int', 100000) AS small \gset
CREATE VIEW small AS TABLE :small;

CREATE FUNCTION pg_temp.greedy(k integer) RETURNS integer
LANGUAGE plpgsql AS $$
DECLARE
    seen1 int[] := '{}'; seen2 int[] := '{}'; seen3 int[] := '{}'; seen4 int[] := '{}';
    seen5 int[] := '{}'; seen6 int[] := '{}'; seen7 int[] := '{}'; seen8 int[] := '{}';
    pick   record;
    volume integer := 0;
BEGIN
    FOR i IN 1..k LOOP
        SELECT *, (c1 <> ALL (seen1))::int + (c2 <> ALL (seen2))::int
                + (c3 <> ALL (seen3))::int + (c4 <> ALL (seen4))::int
                + (c5 <> ALL (seen5))::int + (c6 <> ALL (seen6))::int
                + (c7 <> ALL (seen7))::int + (c8 <> ALL (seen8))::int AS gain
        INTO pick FROM small ORDER BY gain DESC LIMIT 1;

        volume := volume + pick.gain;
        seen1 := seen1 || pick.c1; seen2 := seen2 || pick.c2;
        seen3 := seen3 || pick.c3; seen4 := seen4 || pick.c4;
        seen5 := seen5 || pick.c5; seen6 := seen6 || pick.c6;
        seen7 := seen7 || pick.c7; seen8 := seen8 || pick.c8;
    END LOOP;
    RETURN volume;
END $$;

-- Planned with its arrays as constants, <> ALL becomes a hash lookup.
SET plan_cache_mode = force_custom_plan;

SELECT bench.against_r('100,000 rows, k = 100: diverse_topk', 'TABLE small', 100, NULL);
SELECT bench.record('100,000 rows, k = 100: PL/pgSQL greedy, one run',
                    bench.ms('CREATE TEMP TABLE reached AS SELECT pg_temp.greedy(100)', 1),
                    bench.r('TABLE small', 100));
SELECT bench.record('100,000 rows, k = 100: its volume against ours',
                    (TABLE reached), max(volume), unit => '')
FROM diverse_topk('TABLE small', 100);
