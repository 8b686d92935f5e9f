-- Under elem, values that are equal, or distinct, within a column stay so.
\pset format unaligned
CREATE EXTENSION citext;
CREATE COLLATION nocase (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
SET timezone = 'America/New_York';

-- Each query is run with its columns in both orders.
SELECT count(*) AS queries,
       array_agg(query) FILTER (WHERE query_volume(query, 'elem') <> expected
                                   OR (SELECT max(volume) FROM diverse_topk(query, 9, 'elem')) <> expected) AS wrong
FROM (VALUES (2, $$('a'::citext, 'q'::text), ('A', 'q')$$),
             (3, $$('a'::citext, 'q'::text), ('a', 'Q')$$),
             (3, $$('a' COLLATE nocase, 'q'::text), ('A', 'Q')$$),
             (1, $$('a' COLLATE nocase, 'A' COLLATE nocase)$$),
             (1, $$('a' COLLATE "C", 'a'::name)$$),
             (2, $$('a'::char(3), 'a'::varchar), ('a ', 'a ')$$),
             (3, $$('q'::name, repeat('x', 70)::varchar), ('q', repeat('x', 71)::varchar)$$),
             (3, $$(16777216, 0::real), (16777217, 0)$$),
             (3, $$(9007199254740992, 0::float8), (9007199254740993, 0)$$),
             (1, $$(1073741824, 1073741824::real)$$),
             (2, $$(0.1, 0.1::real), (0.10000000000000000001, 0.1::real)$$),
             (3, $$(0.0, 1.0000001::real), (0, 1.0000002::real)$$),
             (3, $$('NaN'::numeric, 'NaN'::real), ('Infinity', 'Infinity'), (0, '-0')$$),
             (2, $$(1e400, 1e300::float8), (1e300, 1e300::float8)$$),
             (3, $$(ARRAY[16777216], ARRAY[0::real]), (ARRAY[16777217], ARRAY[0::real])$$),
             (2, $$(timestamp '2020-03-08 02:30', timestamptz '2020-03-08 03:30'), ('2020-03-08 03:30', NULL)$$),
             (1, $$(date '2020-01-01', timestamptz '2020-01-01')$$),
             (1, $$(cidr '10.0.0.1', inet '10.0.0.1')$$),
             (1, $$(B'10', B'10'::varbit)$$)) c(expected, list),
     unnest('{"a, b", "b, a"}'::text[]) columns,
     format('SELECT %s FROM (VALUES %s) v(a, b)', columns, list) query;

SELECT volume(v, 'elem') AS two, volume_distance(('a'::citext, 'q'::text), ('A'::citext, 'q'::text), 'elem') AS zero
FROM (VALUES ('a'::citext, 'q'::text), ('A', 'q')) v;
SELECT query_volume('SELECT 1, 0.1::real', vol_elem(weights => '{"0.1": 6}')) AS seven;
