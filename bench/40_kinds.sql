-- Taking turns in the query's order.  L is the same query with LIMIT k.

SELECT bench.shop() AS shop \gset
SELECT format('SELECT * FROM %s ORDER BY relevance DESC', :'shop') AS query \gset

SELECT bench.compare(format('share of %s with order, shop by relevance, k = 24, against L', columns),
                     format('SELECT * FROM diverse_rows(NULL::%s, %L, 24, vol_share(%L) + vol_order())',
                            :'shop', :'query', columns),
                     :'query' || ' LIMIT 24', 10)
FROM unnest(ARRAY['{brand}', '{size}', '{brand,category,color}']) columns;
