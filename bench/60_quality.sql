-- How much volume each way of picking k rows reaches, and what searching costs.

CREATE TEMP TABLE workloads (name text, query text, k integer, assignment volume_assignment, key text);

INSERT INTO workloads
SELECT 'cars.vehicles', 'SELECT make, model, year, class, trans, drive, fuel FROM cars.vehicles ORDER BY id',
       k, 'pos', 'make'
FROM unnest('{10, 20, 50}'::int[]) k WHERE (SELECT bench.has_data('cars'));

INSERT INTO workloads
SELECT name, format('SELECT items FROM %s ORDER BY id', name), k, 'set', 'items[1:3]'
FROM (VALUES ('fimi.chess', 4), ('fimi.mushroom', 5), ('fimi.mushroom', 15)) w(name, k)
WHERE (SELECT bench.has_data('fimi'));

INSERT INTO workloads
SELECT name, format('SELECT items FROM %s ORDER BY id', name), k, 'set', 'items[1]'
FROM (VALUES ('orlib.scp41', 20), ('orlib.scp41', 38), ('orlib.scpa1', 38), ('orlib.scpnrg1', 30),
             ('orlib.scpcyc08', 342), ('orlib.rail507', 96)) w(name, k)
WHERE (SELECT bench.has_data('orlib'));

CREATE FUNCTION pg_temp.explained(w workloads, search text, item text) RETURNS float8
RETURN (SELECT value::float8
        FROM diverse_explain(w.query, w.k, w.assignment, options => jsonb_build_object('search', search)) e
        WHERE e.item = explained.item);

SELECT setseed(0.5);
\o
SELECT name AS "volume of k rows", k,
       query_volume(format('%s LIMIT %s', query, k), assignment) AS "LIMIT",
       (SELECT round(avg(query_volume(bench.sample(query, k + 0 * draw), assignment)))
        FROM generate_series(1, 5) draw) AS "random",
       query_volume(format('SELECT DISTINCT ON (%s) * FROM (%s) answers LIMIT %s', key, query, k),
                    assignment) AS "DISTINCT ON",
       pg_temp.explained(w, 'greedy', 'volume') AS greedy,
       pg_temp.explained(w, 'improve', 'volume') AS improve,
       pg_temp.explained(w, 'greedy', 'upper_bound') AS bound
FROM workloads w;
\o /dev/null

-- With k the best known size of a cover, does improve find one?  The items are
-- counted in plain SQL.
CREATE FUNCTION pg_temp.find_covers() RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    instance  record;
    started   timestamptz := clock_timestamp();
    instances integer := 0;
    missed    integer := 0;
BEGIN
    FOR instance IN SELECT * FROM orlib.published p WHERE p.instance ~ '^scp[456e]\d' LOOP
        instances := instances + 1;
        SELECT missed + (count(DISTINCT item) < instance.n_items)::integer INTO missed
        FROM diverse_records(format('SELECT items FROM orlib.%I ORDER BY id', instance.instance),
                             instance.best_known, 'set', options => '{"search": "improve"}')
             AS pick(items integer[]), unnest(items) item;
    END LOOP;
    PERFORM bench.record('improve, scp4 to scp6 and scpe: covers missed against 5 of 30', missed, 5, 1, '');
    PERFORM bench.record('improve, the same: mean time against a second',
                         1000 * extract(epoch FROM clock_timestamp() - started) / instances, 1000, 1);
END $$;

SELECT pg_temp.find_covers() WHERE to_regnamespace('orlib') IS NOT NULL;

-- Thirty sets of which any k are about as good as any others, so that bounds
-- are of little use.
CREATE TEMP TABLE thirty (family text, items integer[]);

INSERT INTO thirty
SELECT 'the edges of a complete graph', array_agg(u * 100 + v)
FROM generate_series(1, 30) u, generate_series(u + 1, 30) v, unnest(ARRAY[u, v]) vertex
GROUP BY vertex;

INSERT INTO thirty
SELECT format('a random tenth of %s items', size), array_agg(item) FILTER (WHERE random() < 0.1)
FROM unnest('{200, 2000, 20000}'::int[]) size, generate_series(1, size) item, generate_series(1, 30) id
GROUP BY size, id;

SELECT bench.record(format('exact, 30 sets of %s: slowest k against 10 s', family), max(ms), 10000, 1)
FROM (SELECT DISTINCT family FROM thirty) families, unnest('{5, 10, 15, 20, 25}'::int[]) k,
     bench.ms(bench.topk(format('SELECT items FROM thirty WHERE family = %L', family), k,
                         $$'set', options => '{"search": "exact"}'$$), 1) ms
GROUP BY family ORDER BY family;

-- What the options cost on a large input, against a plain call.
SELECT 'TABLE ' || bench.wide('int') AS wide \gset
SELECT bench.compare(format('wide, k = 100: %s against none', options),
                     bench.topk(:'wide', 100, format('options => %L', options)), bench.topk(:'wide', 100))
FROM (VALUES ('{"max_per": {"c1": 10}}'), ('{"cost": "c4", "budget": 5000}'), ('{"search": "improve"}')) o(options);
SELECT bench.compare('wide, k = 100: diverse_explain against diverse_topk',
                     format('SELECT * FROM diverse_explain(%L, 100)', :'wide'), bench.topk(:'wide', 100));
