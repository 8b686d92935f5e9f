-- diverse_topk and its relatives on the scan path.
\pset format unaligned

-- The paper's worked values: elem 2, 2, 3; pos 4, 4, 3; weighted 4, 4, 5.
SELECT name, query_volume(query, 'elem') AS elem, query_volume(query) AS pos,
       query_volume(query, vol_pos(weights => '{"column2": {"c": 3}}')) AS weighted
FROM (VALUES ('D1', $$VALUES ('a','a'), ('a','b'), ('b','a')$$),
             ('D2', $$VALUES ('a','a'), ('a','b'), ('b','a'), ('b','b')$$),
             ('D3', $$VALUES ('a','b'), ('a','c')$$)) d(name, query);
SELECT query_volume($$VALUES ('a','b','x'), ('a','y','c'), ('z','b','c')$$, 'elem') AS six,
       query_volume($$VALUES ('a','b','x'), ('a','c','y'), ('a','d','z')$$, 'elem') AS seven;

CREATE TABLE cars (id integer, make text, class text, rating float8, tags text[]);
INSERT INTO cars VALUES
    (1, 'Ford', 'van', 1, '{abs,gps}'), (2, 'Ford', 'van', 2, '{abs}'),
    (3, 'Ford', 'suv', 5, '{}'), (4, 'Audi', 'van', NULL, '{gps,tow,tow}'),
    (5, 'Audi', 'suv', 3, NULL), (6, 'Kia', NULL, 1, '{NULL,roof}');

-- Ties go to the first row; the fourth pick starts a fresh round.
SELECT * FROM diverse_topk('SELECT id, make, class FROM cars ORDER BY id', 2147483647, vol_pos('{make,class}'));
SELECT * FROM diverse_topk('SELECT id, make, class FROM cars ORDER BY id DESC', 9, vol_pos('{MAKE,Class}'),
                           options => '{"until_covered": true}');
SELECT * FROM diverse_topk('SELECT make, class FROM cars ORDER BY id', 9, 'hierarchy');
SELECT * FROM diverse_topk('SELECT id, tags FROM cars ORDER BY id', 3, 'set');
SELECT * FROM diverse_topk('SELECT id, make FROM cars ORDER BY id', 5, vol_pos('{make}', decay => 0.5));
SELECT * FROM diverse_topk('SELECT make, rating FROM cars ORDER BY id', 3, vol_pos('{make}') + 0.5 * vol_score('rating'));
SELECT * FROM diverse_topk('SELECT make, rating FROM cars ORDER BY id', 9, vol_score('rating'),
                           options => '{"max_per": {"make": 1}}');

-- 20 picks over 5 makes give 4 of each.
SELECT answer -> 'make' AS make, count(*)
FROM diverse_topk('SELECT n, n / 100 AS make FROM generate_series(0, 499) n', 20, vol_pos('{make}'))
GROUP BY 1 ORDER BY 1;

-- The order in which weights add up does not break a tie.
SELECT answer FROM diverse_topk($$VALUES ('{3,2,1}'::int[]), ('{1,2,3}')$$, 1,
                                vol_set(weights => '{"column1": {"1": 0.1, "2": 0.2, "3": 0.3}}'));

-- Nothing to pick, nothing to cover, and no columns
SELECT * FROM diverse_topk('TABLE cars', 0);
SELECT * FROM diverse_topk('SELECT * FROM cars WHERE false', 3);
SELECT * FROM diverse_topk('VALUES (NULL), (NULL)', 3);
SELECT * FROM diverse_topk('SELECT FROM cars', 3);
SELECT query_volume('SELECT * FROM cars WHERE false'), query_volume('TABLE cars', answers => '[]');

-- Spellings of a query, and parameters
SELECT * FROM diverse_topk('/* one */ WITH w AS (SELECT 1 AS x) TABLE w; -- done', 1);
SELECT * FROM diverse_topk('SELECT id, $2 AS t, $4 IS NULL AS n FROM cars WHERE id = ANY ($1) ORDER BY id', 9,
                           params => ARRAY['{2,4}', 'x', 'unused', NULL]);

-- Given answers: a stranger counts, a repeat does not, a missing key is NULL.
SELECT * FROM diverse_topk('SELECT make, class FROM cars ORDER BY id', 9,
    given => '[{"make": "Ford", "class": "van"}, {"MAKE": "Fiat"}, {"make": "Ford", "class": "van"}]');
SELECT query_volume('SELECT make, class FROM cars', answers => '[{"make": "Ford", "class": "van"}, {"make": "Kia"}]');

-- Typed rows
SELECT * FROM diverse_rows(NULL::cars, 'SELECT tags, rating, class, make, id::bigint, 1 AS extra FROM cars ORDER BY id', 2);
SELECT diverse_rows(NULL::cars, 'SELECT * FROM cars ORDER BY id', 1);
SELECT * FROM diverse_records('SELECT make, rating FROM cars ORDER BY id', 2) AS t(m varchar(4), r numeric(3, 1));

SELECT * FROM diverse_explain('SELECT make, class FROM cars', 2) WHERE item IN ('strategy', 'answers', 'picked', 'volume');

-- The query may use parallel workers.
CREATE TABLE many AS SELECT n, n % 7 AS r FROM generate_series(1, 5000) n;
CREATE FUNCTION in_worker() RETURNS boolean LANGUAGE plpgsql PARALLEL SAFE STABLE
AS $$ BEGIN RETURN pg_backend_pid() <> current_setting('test.leader')::integer; END $$;
SELECT set_config('test.leader', pg_backend_pid()::text, false) IS NULL;
SELECT name AS force_parallel FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query') \gset
SET :force_parallel = on;
SET parallel_leader_participation = off;
SELECT DISTINCT answer -> 'w' FROM diverse_topk('SELECT r, in_worker() AS w FROM many', 7);
RESET :force_parallel;

-- Rows that only ride along spill to disk; what must stay in memory is limited.
SET voldiv.max_memory = '1MB';
SELECT count(*), count(DISTINCT r), bool_and(pad = repeat(n::text, 200)) AS intact
FROM diverse_records('SELECT n, r, repeat(n::text, 200) FROM many ORDER BY n DESC', 14,
                     vol_pos('{r}') + vol_score('r')) AS t(n integer, r integer, pad text);
SELECT answer -> 'n' AS n, answer ->> 'pad' = repeat('1', 200) AS intact
FROM diverse_topk('SELECT n, 5000 - n AS s, repeat(n::text, 200) AS pad FROM many ORDER BY n DESC', 1, vol_score('s'));
SELECT count(*) FROM diverse_topk('SELECT generate_series(1, 1000000)', 1000000);
