-- What "make demo" shows, on the table of catalogue.sql.

SELECT to_char(count(*), 'FM999,999') AS products FROM products \gset
\set query 'SELECT brand, color, material, category FROM products'

\echo
\echo 1. Ten of :products products for the front page of a shop. The volume of a list is the number of
\echo '   different brands, colors, materials and categories in it: at most 40.'
\echo
\echo '   SELECT * FROM diverse_topk(':'query'', 10);'
\echo

DO $$ BEGIN PERFORM setseed(0.5); END $$;

CREATE TEMP TABLE lists AS
SELECT 'limit' AS list, row_number() OVER () AS rank, to_jsonb(p) AS answer
FROM (:query LIMIT 10) p
UNION ALL
SELECT 'random', row_number() OVER (), to_jsonb(p)
FROM (:query ORDER BY random() LIMIT 10) p
UNION ALL
SELECT 'diverse', rank, answer
FROM diverse_topk(:'query', 10);

WITH cells AS (
    SELECT list, rank,
           format('%-5s %-5s %-5s %s', answer->>'brand', answer->>'color',
                  answer->>'material', answer->>'category') AS cell
    FROM lists
    UNION ALL
    SELECT list, 11, ''
    FROM lists
    UNION ALL
    SELECT list, 12, 'volume ' || query_volume(:'query', answers => jsonb_agg(answer))
    FROM lists
    GROUP BY list
)
SELECT min(cell) FILTER (WHERE list = 'limit') AS "LIMIT 10",
       min(cell) FILTER (WHERE list = 'random') AS "ORDER BY random() LIMIT 10",
       min(cell) FILTER (WHERE list = 'diverse') AS "diverse_topk(..., 10)"
FROM cells
GROUP BY rank
ORDER BY rank;

CREATE INDEX ON products (rating);
\set best 'SELECT * FROM products ORDER BY rating DESC'
\set assignment 'vol_pos(''{brand,color}'') + vol_score(''rating'')'
SELECT format('%s LIMIT 6', :'best') AS plain,
       format('SELECT * FROM diverse_rows(NULL::products, %L, 6, %s)', :'best', :'assignment') AS page \gset

\echo 2. A page of the best rated, varied. The call reads only until its picks are proven.
\echo
\echo '   SELECT * FROM diverse_rows(NULL::products, ':'best'', 6,'
\echo '                              ':assignment');'
\echo

-- The cells of a page, and the best time of twenty runs.
CREATE FUNCTION pg_temp.shown(statement text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz;
    best    interval;
BEGIN
    FOR run IN 1..20 LOOP
        started := clock_timestamp();
        EXECUTE statement;
        best := least(best, clock_timestamp() - started);
    END LOOP;
    RETURN QUERY EXECUTE format(
        $cells$SELECT format('%%s %%-5s %%s', rating, brand, color) FROM (%s) page$cells$, statement);
    RETURN NEXT '';
    RETURN NEXT round(1000 * extract(epoch FROM best), 2) || ' ms';
END $$;

SELECT pg_temp.shown(:'plain') AS "LIMIT 6", pg_temp.shown(:'page') AS "diverse_rows(..., 6, ...)";
SELECT value AS rows_read FROM diverse_explain(:'best', 6, :assignment) WHERE item = 'rows_read' \gset
\echo '  ' It read :rows_read of :products rows.
\echo

SELECT $$
   SELECT lamp.sku AS lamp, lamp.brand, chair.sku AS chair, chair.material,
          desk.sku AS desk, desk.color, rug.sku AS rug
   FROM products lamp
   JOIN products chair ON chair.category = 'chair' AND chair.brand = lamp.brand
   JOIN products desk  ON desk.category = 'desk' AND desk.material = chair.material
   JOIN products rug   ON rug.category = 'rug' AND rug.color = desk.color
   WHERE lamp.category = 'lamp'
$$ AS rooms \gset

\echo 3. Ten ways to furnish a room, in which each piece matches the one before it.
\echo :rooms

SELECT clock_timestamp() AS started \gset
SELECT * FROM diverse_records(:'rooms', 10, options => '{"strategy": "join"}')
AS room(lamp int, brand text, chair int, material text, desk int, color text, rug int);
SELECT round(1000 * extract(epoch FROM clock_timestamp() - :'started')) AS ms \gset

SELECT to_char(value::numeric, 'FM999,999,999,999,999,999') AS answers
FROM diverse_explain(:'rooms', 10, options => '{"strategy": "join"}')
WHERE item = 'answers' \gset

\echo '  ' Picked from :answers answers in :ms ms, without computing the join.
\echo
\echo '"make psql" opens a session on this data.'
