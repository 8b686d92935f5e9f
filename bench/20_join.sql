-- The join path.  For a join, R is the sum over its atoms of ORDER BY random()
-- LIMIT k on the columns used.

-- Each leg's airline and every airport.
CREATE FUNCTION bench.trips(legs integer, more_columns text DEFAULT '') RETURNS text
RETURN (SELECT format('SELECT l1.src, %s%s FROM openflights.routes l1 %s',
                      string_agg(format('l%1$s.airline, l%1$s.dst', i), ', '), more_columns,
                      string_agg(format('JOIN openflights.routes l%1$s ON l%1$s.src = l%2$s.dst', i, i - 1), ' ')
                          FILTER (WHERE i > 1))
        FROM generate_series(1, legs) i);

CREATE FUNCTION bench.samples(k integer, VARIADIC atoms text[]) RETURNS text
RETURN (SELECT string_agg(bench.sample(atom, k), '; ') FROM unnest(atoms) atom);

CREATE FUNCTION bench.trips_against_r(legs integer, target float8, strategy text DEFAULT 'auto')
RETURNS void
RETURN bench.compare(
    format('trips, %s legs, k = 100, %s', legs, strategy),
    bench.topk(bench.trips(legs), 100, format($$options => '{"strategy": "%s"}'$$, strategy)),
    bench.samples(100, VARIADIC array_fill('SELECT airline, src, dst FROM openflights.routes'::text, ARRAY[legs])),
    target);

SELECT bench.has_data('openflights') AS has_routes \gset
\if :has_routes
SELECT bench.trips_against_r(legs, CASE legs WHEN 3 THEN 1.5 ELSE 2 END),
       bench.record(format('trips, %s legs, peak memory against 200 MB', legs),
                    bench.mb(bench.trips(legs), 100), 200, 1, 'MB')
FROM unnest('{3,4,8}'::int[]) legs;
SELECT bench.compare('trips, 3 legs, k = 1,000 against k = 10',
                     bench.topk(bench.trips(3), 1000), bench.topk(bench.trips(3), 10), 3);
SELECT bench.trips_against_r(2, NULL, strategy) FROM unnest('{join,scan}'::text[]) strategy;

SELECT bench.compare(format('trips, 3 legs, %s against pos', name),
                     bench.topk(bench.trips(3) || condition, 100, quote_literal(assignment)),
                     bench.topk(bench.trips(3), 100), 5)
FROM (VALUES ('elem', '', 'elem'), ('provenance', '', 'provenance'),
             ('last airport <> first', ' WHERE l3.dst <> l1.src', 'pos')) v(name, condition, assignment);
SELECT bench.compare('trips, 8 legs, elem against pos',
                     bench.topk(bench.trips(8), 100, $$'elem'$$), bench.topk(bench.trips(8), 100), 5);

SELECT bench.compare(format('trips, 3 legs, %s, against plain', name),
                     bench.topk(query, 100), bench.topk(bench.trips(3), 100), target)
FROM (VALUES ('LEFT JOINs', replace(bench.trips(3), 'JOIN', 'LEFT JOIN'), 2),
             ('ORDER BY last airline, first airport', bench.trips(3) || ' ORDER BY l3.airline, l1.src', 2),
             ('ORDER BY first stops, last airport', bench.trips(3) || ' ORDER BY l1.stops, l3.dst', NULL),
             ('UNION ALL with 2 legs', bench.trips(2, ', NULL, NULL') || ' UNION ALL ' || bench.trips(3), 2))
     v(name, query, target);
\endif

-- A star: sales of products in shops, of which only product and shop are selected.
SELECT setseed(0.5);
CREATE UNLOGGED TABLE bench.sales AS
SELECT floor(1000 * random() ^ 2)::int AS product, floor(100 * random() ^ 2)::int AS shop,
       floor(50000 * random())::int AS customer
FROM generate_series(1, 1000000);
CREATE UNLOGGED TABLE bench.products AS
SELECT i AS product, 'product ' || i AS name FROM generate_series(0, 999) i;
CREATE UNLOGGED TABLE bench.shops AS SELECT i AS shop, i % 10 AS town FROM generate_series(0, 99) i;
CREATE UNLOGGED TABLE bench.customers AS SELECT i AS customer FROM generate_series(0, 49999) i;
ALTER TABLE bench.products ADD PRIMARY KEY (product);
ALTER TABLE bench.customers ADD PRIMARY KEY (customer);
CREATE INDEX ON bench.sales (customer);
ANALYZE bench.sales, bench.products, bench.shops, bench.customers;

\set star 'FROM bench.sales JOIN bench.products USING (product) JOIN bench.shops USING (shop) JOIN bench.customers USING (customer)'
SELECT bench.compare(
    format('star of 1,000,000 rows, projected, provenance, k = 100, %s', strategy),
    bench.topk('SELECT product, name, shop, town ' || :'star', 100,
               format($$'provenance', options => '{"strategy": "%s"}'$$, strategy)),
    bench.samples(100, 'TABLE bench.sales', 'TABLE bench.products', 'TABLE bench.shops', 'TABLE bench.customers'), 5)
FROM unnest('{auto,join}'::text[]) strategy;

-- One call is too short to time.
CREATE FUNCTION bench.repeated(query text, times integer) RETURNS text
RETURN repeat(query || '; ', times);

SELECT bench.compare('a join narrowed by a primary key, 200 calls: auto against scan',
                     bench.repeated(bench.topk(query, 10), 200),
                     bench.repeated(bench.topk(query, 10, $$options => '{"strategy": "scan"}'$$), 200), 2)
FROM concat('SELECT * ', :'star', ' WHERE customer = 77') query;

SELECT bench.compare(format('that join with %s, 200 calls: auto against scan', name),
                     bench.repeated(bench.topk(query, 10), 200),
                     bench.repeated(bench.topk(query, 10, $$options => '{"strategy": "scan"}'$$), 200), 2)
FROM concat(:'star', ' WHERE customer = 77') narrowed,
     LATERAL (VALUES ('LEFT JOINs', 'SELECT * ' || replace(narrowed, 'JOIN', 'LEFT JOIN')),
                     ('NOT EXISTS', 'SELECT * ' || narrowed
                                    || ' AND NOT EXISTS (SELECT FROM bench.sales s WHERE s.customer = shops.town AND s.product = products.product)'),
                     ('ORDER BY', 'SELECT * ' || narrowed || ' ORDER BY town, name'),
                     ('UNION ALL', format('SELECT * %s UNION ALL SELECT * %s', narrowed, replace(narrowed, '77', '78'))),
                     ('a label', $$SELECT *, name || ' in ' || town AS label $$ || narrowed)) v(name, query);

SELECT bench.compare('the same 200 calls against the plain query',
                     bench.repeated(bench.topk(query, 10), 200), bench.repeated(query, 200))
FROM concat('SELECT * ', :'star', ' WHERE customer = 77') query;

-- Answers that leave out the join key, so that provenance must be traced.  "auto" may take twice
-- the time of the better path, which is named.
CREATE UNLOGGED TABLE bench.films AS SELECT i AS film, i % 2 AS kind FROM generate_series(0, 1999) i;
CREATE UNLOGGED TABLE bench.parts AS SELECT i % 2000 AS film, (i * 7 / 13) % 200 AS actor FROM generate_series(1, 10000) i;
CREATE UNLOGGED TABLE bench.rents AS SELECT i % 2000 AS film, (i * 11 / 17) % 365 AS day FROM generate_series(1, 20000) i;
ANALYZE bench.films, bench.parts, bench.rents;
SELECT bench.compare(format('films by %s, %s: auto against %s', columns, kind, better),
                     bench.topk(query, 10, quote_literal(kind)),
                     bench.topk(query, 10, format($$%L, options => '{"strategy": "%s"}'$$, kind, better)), 2)
FROM (VALUES ('kind, actor, day', 'provenance', 'scan'), ('film, actor, day', 'provenance', 'join'),
             ('kind, actor, day', 'pos', 'join'), ('kind, actor, day', 'elem', 'join'),
             ('kind, actor, day', 'hierarchy', 'join')) v(columns, kind, better),
     format('SELECT %s FROM bench.films JOIN bench.parts USING (film) JOIN bench.rents USING (film)', columns) query;

CREATE UNLOGGED TABLE bench.items AS
SELECT i AS id, i % 100 AS k, (i % 11)::numeric AS price FROM generate_series(1, 20000) i;
ANALYZE bench.items;
SELECT bench.compare('a join key in each arm of an OR, against the key outside it',
                     bench.topk(format(query, 'true', 'a.k = b.k'), 100),
                     bench.topk(format(query, 'a.k = b.k', 'true'), 100), 2)
FROM concat('SELECT a.id %% 7, b.price FROM bench.items a, bench.items b WHERE %1$s AND ',
            '((%2$s AND a.id %% 7 < 3 AND b.price < 6) OR (%2$s AND a.id %% 7 >= 3 AND b.price >= 6))') query;

-- Cyclic joins
SELECT bench.compare(
    'two triangles and an edge in wiki_vote, k = 100, against count(*) of one',
    bench.topk('SELECT a.src, b.src, c.src, d.src, e.src, f.src
                FROM snap.wiki_vote a, snap.wiki_vote b, snap.wiki_vote c, snap.wiki_vote x,
                     snap.wiki_vote d, snap.wiki_vote e, snap.wiki_vote f
                WHERE a.dst = b.src AND b.dst = c.src AND c.dst = a.src AND x.src = a.src
                  AND d.dst = e.src AND e.dst = f.src AND f.dst = d.src AND x.dst = d.src', 100),
    'SELECT count(*) FROM snap.wiki_vote a, snap.wiki_vote b, snap.wiki_vote c
     WHERE a.dst = b.src AND b.dst = c.src AND c.dst = a.src', 2)
WHERE bench.has_data('snap');

-- All edges go to or from one hub, which has a loop.  Any two atoms join in n^2
-- rows, and there are 3n triangles.
CREATE FUNCTION bench.hub_triangles(spokes integer) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE UNLOGGED TABLE bench.hub_%1$s AS
                    SELECT 0 AS src, i AS dst FROM generate_series(0, %1$s) i
                    UNION ALL SELECT i, 0 FROM generate_series(1, %1$s) i;
                    ANALYZE bench.hub_%1$s', spokes);
    RETURN bench.topk(format('SELECT a.src, b.src, c.src FROM bench.hub_%1$s a, bench.hub_%1$s b, bench.hub_%1$s c
                              WHERE a.dst = b.src AND b.dst = c.src AND c.dst = a.src', spokes), 100);
END $$;
SELECT bench.compare('triangles round a hub: 200,000 edges against 20,000',
                     bench.hub_triangles(100000), bench.hub_triangles(10000), 35);
