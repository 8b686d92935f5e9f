-- The aggregates, against the nearest thing that the server has.

SELECT bench.wide('int') AS integers, bench.wide('text') AS texts \gset

-- count(DISTINCT) never runs in parallel, so the comparison is made both ways.
\set counts 'SELECT count(DISTINCT c1) + count(DISTINCT c2) + count(DISTINCT c3) + count(DISTINCT c4) + count(DISTINCT c5) + count(DISTINCT c6) + count(DISTINCT c7) + count(DISTINCT c8) FROM '
\set volume 'SELECT volume(w, ''pos'') FROM '

SELECT bench.compare('volume of wide integers, against count(DISTINCT)',
                     :'volume' || :'integers' || ' w', :'counts' || :'integers', 0.33);
SELECT bench.compare('volume of wide text, against count(DISTINCT)',
                     :'volume' || :'texts' || ' w', :'counts' || :'texts', 0.33);
SET max_parallel_workers_per_gather = 0;
SELECT bench.compare('volume of wide integers, without workers',
                     :'volume' || :'integers' || ' w', :'counts' || :'integers', 0.33);
RESET max_parallel_workers_per_gather;
SELECT bench.record('volume of wide integers: its value against theirs',
                    (SELECT volume(w, 'pos') FROM :integers w), (:counts :integers), unit => '');

-- 100,000 groups of 10 rows, scattered over the table
CREATE UNLOGGED TABLE bench.grouped AS
SELECT (row_number() OVER () % 100000)::integer AS g, * FROM :integers;
ANALYZE bench.grouped;

SELECT bench.compare('diverse_agg, k = 5, 100,000 groups, against array_agg',
                     $$SELECT diverse_agg(w, 5, 'pos') FROM bench.grouped w GROUP BY g$$,
                     'SELECT array_agg(w) FROM bench.grouped w GROUP BY g', 2);
SELECT bench.compare('volume, 100,000 groups, against array_agg',
                     $$SELECT volume(w, 'pos') FROM bench.grouped w GROUP BY g$$,
                     'SELECT array_agg(w) FROM bench.grouped w GROUP BY g');

-- The plain query carries the same row through the window.
CREATE FUNCTION bench.compare_rank(workload text, source text, k integer, over text, target float8 DEFAULT NULL)
RETURNS void
RETURN bench.compare(format('diverse_rank, k = %s, %s, against row_number', k, workload),
                     format('SELECT w, diverse_rank(w, %s) OVER (%s) FROM %s w', k, over, source),
                     format('SELECT w, row_number() OVER (%s) FROM %s w', over, source), target);
SELECT bench.compare_rank('wide integers', :'integers', 10, 'ORDER BY c8', 1.5);
SELECT bench.compare_rank('wide text', :'texts', 10, 'ORDER BY c8', 1.5);
SELECT bench.compare_rank('wide integers', :'integers', 100, 'ORDER BY c8', 1.5);
SELECT bench.compare_rank('100,000 partitions', 'bench.grouped', 5, 'PARTITION BY g ORDER BY c8', 1.5);

SELECT bench.compare('volume, a moving frame of 10,000 rows against one of 10',
                     format($$SELECT volume(w, 'pos') OVER (ROWS 9999 PRECEDING) FROM %s w$$, :'integers'),
                     format($$SELECT volume(w, 'pos') OVER (ROWS 9 PRECEDING) FROM %s w$$, :'integers'));
