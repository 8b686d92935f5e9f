-- Under elem, values that are equal, or distinct, within a column stay so.
\pset format unaligned
CREATE EXTENSION citext;
SET timezone = 'America/New_York';

-- Each query is run with its columns in both orders.
SELECT count(*) AS queries,
       array_agg(query) FILTER (WHERE query_volume(query, 'elem') <> expected
                                   OR (SELECT max(volume) FROM diverse_topk(query, 9, 'elem')) <> expected) AS wrong
FROM (VALUES (2, $$('a'::citext, 'q'::text), ('A', 'q')$$),
             (3, $$('a'::citext, 'q'::text), ('a', 'Q')$$),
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
             (3, $$(date '300000-01-01', timestamp '2020-01-01'), ('2020-01-01', NULL), ('300000-01-02', NULL)$$),
             (2, $$(date '300000-01-01', timestamptz 'infinity'), ('infinity', NULL)$$),
             (2, $$(timestamp '294276-12-31 23:00', timestamptz '2020-01-01')$$),
             (2, $$('{300000-01-01}'::date[], '{2020-01-01}'::timestamp[]), ('{2020-01-01}', NULL)$$),
             (2, $$(1::oid, 5000000000)$$),
             (2, $$(4294967295::oid, -1)$$),
             (2, $$(4294967295::oid, -1::int2)$$),
             (2, $$(1::oid, 1), (4294967295::oid, 1)$$),
             (1, $$(4294967295::oid, 4294967295)$$),
             (2, $$(ARRAY[1::oid], ARRAY[5000000000])$$),
             (1, $$('pg_class'::regclass, 1259::oid)$$),
             (1, $$(cidr '10.0.0.1', inet '10.0.0.1')$$),
             (1, $$(B'10', B'10'::varbit)$$)) c(expected, list),
     unnest('{"a, b", "b, a"}'::text[]) columns,
     format('SELECT %s FROM (VALUES %s) v(a, b)', columns, list) query;

SELECT volume(v, 'elem') AS two, volume_distance(('a'::citext, 'q'::text), ('A'::citext, 'q'::text), 'elem') AS zero
FROM (VALUES ('a'::citext, 'q'::text), ('A', 'q')) v;
SELECT query_volume('SELECT 1, 0.1::real', vol_elem(weights => '{"0.1": 6}')) AS seven;
SELECT query_volume('SELECT 1::oid, 1, 1.0') AS three, query_volume('SELECT 1::oid, 1, 1.0', 'elem') AS one;

-- Keys that are different instants, though the same date and the same local time
SELECT query_volume($$SELECT date '300000-01-01', timestamptz '2020-01-01 10:00+01'$$,
                    vol_elem(weights => '{"2020-01-01 10:00+01": 2, "2020-01-01 10:00+02": 3, "300000-01-01": 10}')) AS twelve;
