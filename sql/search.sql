-- Worked examples of search, max_per, budgets and the bound.
\pset format unaligned
CREATE FUNCTION picks(query text, k integer, assignment volume_assignment, options jsonb, given jsonb DEFAULT NULL)
RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(format('%s:%s+%s', rank, answer ->> 'id', gain), ' ' ORDER BY rank)
    FROM diverse_topk(query, k, assignment, given => given, options => options)
$$;
CREATE FUNCTION bound(query text, k integer, assignment volume_assignment, options jsonb DEFAULT NULL,
                      given jsonb DEFAULT NULL)
RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(item || ' ' || value, ', ')
    FROM diverse_explain(query, k, assignment, given => given, options => options)
    WHERE item IN ('volume', 'upper_bound', 'bound_from', 'optimal')
$$;

-- Greedy falls for a, where b and c cover everything.
CREATE TABLE trap (id text, items integer[]);
INSERT INTO trap VALUES ('a', '{1,2,3,4}'), ('b', '{1,2,5}'), ('c', '{3,4,6}'), ('d', '{1}');
SELECT k, options, picks('TABLE trap', k, 'set', options), bound('TABLE trap', k, 'set', options)
FROM (VALUES (0, '{"search": "exact"}'::jsonb), (1, '{}'), (2, '{}'),
             (2, '{"search": "improve"}'), (2, '{"search": "improve", "effort": 0}'), (2, '{"search": "EXACT"}'),
             (2147483647, '{"search": "exact"}'),
             (2147483647, '{"until_covered": true}'),
             (2147483647, '{"until_covered": true, "search": "improve"}'),
             (2147483647, '{"until_covered": true, "search": "exact", "effort": 0}')) c(k, options);
SELECT picks('TABLE trap LIMIT 0', 3, 'set', '{"search": "exact"}'), bound('TABLE trap LIMIT 0', 3, 'set');

-- Given answers stay, whether or not the query has them.
SELECT picks('TABLE trap', 2, 'set', '{"search": "exact"}', given), bound('TABLE trap', 2, 'set', NULL, given)
FROM (VALUES ('[{"id": "x", "items": [7]}]'::jsonb), ('[{"id": "b", "items": [1, 2, 5]}]')) g(given);

-- Bounds by columns, by the guarantee and by remaining gains.
-- 2 makes and 3 of the 10 models
SELECT bound('SELECT i % 2, i % 5, i FROM generate_series(1, 10) i', 3, 'pos');
SELECT bound('VALUES (1, 1), (1, 2), (1, 3), (2, 1), (3, 1)', 3, 'pos');
-- 3 + 2, though 7 things exist
SELECT bound($$VALUES ('{1,2,3}'::int[]), ('{4,5}'), ('{6}'), ('{7}')$$, 2, 'set');
-- Tenths are not exact in binary, so the bound leaves room for rounding.
SELECT value::float8 - 0.6 BETWEEN 1e-15 AND 1e-12 AS just_above
FROM diverse_explain('TABLE trap', 3, 0.1 * vol_set()) WHERE item = 'upper_bound';

-- A page still fills under max_per.  NULLs are not capped, and given answers count.
CREATE TABLE cars (id text, make text, rating integer);
INSERT INTO cars VALUES ('a', 'Audi', 9), ('b', 'Audi', 8), ('c', 'Audi', 7), ('d', 'BMW', 3),
                        ('e', NULL, 2), ('f', NULL, 1), ('g', 'BMW', 1);
SELECT k, picks('TABLE cars', k, vol_score('rating'), '{"max_per": {"make": 1}}', given),
       bound('TABLE cars', k, vol_score('rating'), '{"max_per": {"make": 1}}', given)
FROM (VALUES (3, NULL::jsonb), (7, NULL), (3, '[{"make": "Audi"}, {"id": "z", "make": "Audi"}]')) c(k, given);

-- The best of greedy by gain, greedy by gain per cost, and the best single answer.
CREATE TABLE offers (id text, price numeric, worth integer);
INSERT INTO offers VALUES ('small', 0.5, 1), ('large', 10, 10), ('x', 5, 6), ('y', 5, 6), ('dear', 10.01, 99);
SELECT query, k, picks(query, k, vol_score('worth'), '{"cost": "price", "budget": 10}'),
       bound(query, k, vol_score('worth'), '{"cost": "price", "budget": 10}')
FROM (VALUES ('TABLE offers LIMIT 2', 5), ('TABLE offers OFFSET 1', 5), ('TABLE offers', 1), ('TABLE offers', 5)) c(query, k);
SELECT picks('TABLE offers', 5, vol_score('worth'), '{"cost": "price", "budget": 10, "search": "improve"}');
SELECT spent, picks('TABLE offers', 5, vol_score('worth'), '{"cost": "price", "budget": 10}',
                    jsonb_build_array(jsonb_build_object('price', spent)))
FROM unnest('{4.5, 5, 9.5, 10, 1e30}'::float8[]) spent;

-- Costs add up as the decimals that they print as, in every type.
SET extra_float_digits = -10;
SELECT cost, budget, (SELECT count(*) FROM diverse_topk(format('SELECT i, %s AS c FROM generate_series(1, 20) i', cost), 20,
                                                        options => format('{"cost": "c", "budget": %s}', budget)::jsonb))
FROM (VALUES ('0.1', '0.3'), ('0.1::float8', '0.3'), ('0.1::real', '0.3'), ('0.1', '0.29999999999999999999999'),
             ('0.10000000000000000000001', '0.3'), ('0.1000000000001::float8', '0.3'), ('0', '0'), ($$'-0'::float8$$, '0'),
             ('1e-300::float8', '0'), ('1e-300::float8', '7e-300'), ('1e300::float8', '5'), ('1e300::float8', '2.5e300'),
             ('3::smallint', '10'), ('100', '1000'), ('9007199254740993', '18014398509481985'), ('1', '1e300')) c(cost, budget);
RESET extra_float_digits;

-- The paper's reduction: a 3-regular graph has k independent vertices if and only if k
-- rows of (vertex, its edges) reach 4k under elem.  Petersen's has 4, the cube 4, the prism 2.
CREATE TABLE edges (graph text, u integer, v integer);
INSERT INTO edges SELECT 'petersen', u, v FROM generate_series(0, 4) i,
    LATERAL (VALUES (i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)) e(u, v);
INSERT INTO edges SELECT 'cube', u, u | bit FROM generate_series(0, 7) u, unnest('{1,2,4}'::int[]) bit WHERE u & bit = 0;
INSERT INTO edges SELECT 'prism', u, v FROM generate_series(0, 2) i,
    LATERAL (VALUES (i, (i + 1) % 3), (i, i + 3), (i + 3, (i + 1) % 3 + 3)) e(u, v);
CREATE VIEW incidence AS
SELECT graph, vertex::text, e[1] AS e1, e[2] AS e2, e[3] AS e3
FROM (SELECT graph, vertex, array_agg(u || '-' || v ORDER BY u, v) AS e
      FROM edges, unnest(ARRAY[u, v]) vertex GROUP BY graph, vertex) i;
SELECT graph, array_agg(k ORDER BY k) AS independent_sets
FROM (SELECT DISTINCT graph FROM edges) g, generate_series(1, 6) k
WHERE 4 * k = (SELECT max(volume) FROM diverse_topk(
    'SELECT vertex, e1, e2, e3 FROM incidence WHERE graph = $1 ORDER BY md5(vertex)', k, 'elem',
    params => ARRAY[graph], options => '{"search": "exact", "effort": 0}'))
GROUP BY graph ORDER BY graph;

-- In a complete graph on 22 vertices any k touch k(43 - k)/2 edges, and no bound tells.
CREATE TABLE complete AS
SELECT u AS id, array_agg(least(u, v) * 100 + greatest(u, v)) AS edges
FROM generate_series(1, 22) u, generate_series(1, 22) v WHERE u <> v GROUP BY u;
SELECT k * (43 - k) / 2 AS expected, bound('TABLE complete', k, 'set', '{"search": "exact", "effort": 0}')
FROM unnest('{3, 11, 19}'::int[]) k;

-- Local search gives the same result every time, and both searches can be cancelled.
CREATE TABLE hard AS
SELECT id, ARRAY(SELECT abs(hashint4(id * 100 + i)) % 400 FROM generate_series(1, 12) i) AS items
FROM generate_series(1, 400) id;
SELECT count(DISTINCT picks('TABLE hard', 30 + 0 * run, assignment, '{"search": "improve", "effort": 0.02}')) AS results,
       min(picks('TABLE hard', 30, assignment, '{"search": "improve", "effort": 0.02}'))
       <> min(picks('TABLE hard', 30, assignment, '{}')) AS improved
FROM (VALUES (1, vol_set()), (2, vol_set(decay => 0.25))) a(n, assignment), generate_series(1, 2) run GROUP BY n;
\set VERBOSITY terse
SET statement_timeout = '200ms';
SELECT count(*) FROM diverse_topk('TABLE hard', 30, 'set', options => '{"search": "improve", "effort": 1e300}');
SELECT count(*) FROM diverse_topk('TABLE hard', 30, vol_set(decay => 0.25), options => '{"search": "improve", "effort": 1e300}');
SELECT count(*) FROM diverse_topk('TABLE hard', 30, 'set', options => '{"search": "exact", "effort": 0}');
RESET statement_timeout;
