-- The aggregates diverse_agg and value_weights.
\pset format unaligned
\set ECHO none
\i test/sql/error_of.sql
\set ECHO all

CREATE TABLE cars (id integer, class text, make text, fuel text);
INSERT INTO cars VALUES
    (1, 'small', 'Fiat', 'petrol'), (2, 'small', 'Fiat', 'diesel'), (3, 'small', 'Kia', 'petrol'),
    (4, 'small', 'Kia', 'electric'), (5, 'van', 'Ford', 'diesel'), (6, 'van', 'Ford', 'diesel');

SELECT class, diverse_agg(c, 2, vol_pos('{make,fuel}') ORDER BY id) FROM cars c GROUP BY class ORDER BY class;
SELECT p.* FROM unnest((SELECT diverse_agg(c, 3, vol_pos('{make,fuel}') ORDER BY id DESC) FROM cars c)) p;

-- Equal rows are one answer, and fresh rounds go on past full coverage.
SELECT diverse_agg((make, fuel), 2147483647, vol_pos('{f1}') ORDER BY id) FROM cars;

-- No rows, k = 0, a null value and a null record
SELECT diverse_agg(c, 2, 'pos') IS NULL AS none FROM cars c WHERE false;
SELECT diverse_agg(c, 0, 'pos') FROM cars c;
SELECT diverse_agg(v, 5, 'pos') FROM unnest('{NULL,2,2,NULL,1}'::integer[]) v;
SELECT k, diverse_agg(c, 1, 'pos' ORDER BY id) FROM (VALUES ('bus'), ('van')) v(k)
LEFT JOIN cars c ON class = k GROUP BY k ORDER BY k;

-- Picks come back as they went in, with their own type.
CREATE DOMAIN price AS numeric;
SELECT diverse_agg(v::price, 5, 'pos'), pg_typeof(diverse_agg(v::price, 5, 'pos'))
FROM (VALUES (1.00), (1.0), (2)) v(v);
CREATE TABLE long AS
SELECT n, (SELECT string_agg(md5((i * (n % 2))::text), '') FROM generate_series(1, 999) i) AS body
FROM generate_series(1, 4) n;
SELECT diverse_agg(body, 3, 'pos' ORDER BY n) = array_agg(body ORDER BY n) FILTER (WHERE n <= 2) FROM long;

-- A window goes on adding to a state that has been finalized.
SELECT id, diverse_agg(fuel, 2, 'pos') OVER (ORDER BY id) AS so_far,
       diverse_agg(fuel, 2, 'pos') OVER (ORDER BY id ROWS 1 PRECEDING) AS last_two
FROM cars;

-- Each group may have its own k.
SELECT class, diverse_agg(id, length(class) - 2, 'pos' ORDER BY id) FROM cars GROUP BY class ORDER BY class;

-- Weights: the share of rows, or ln(1 + rows / rows with the value)
SELECT value_weights(r, 'frequency') FROM (SELECT make, nullif(fuel, 'diesel') AS fuel, NULL AS none
                                           FROM cars WHERE id <= 4) r;
SELECT (value_weights(c, 'Rarity') #> '{fuel,electric}')::float8 = ln(7::float8) AS one_in_six,
       (value_weights(c, 'rarity') #> '{fuel,diesel}')::float8 = ln(3::float8) AS three_in_six
FROM cars c;
SELECT value_weights(c, 'rarity') IS NULL AS none FROM cars c WHERE false;

-- Sets get weights for their members; other JSON is one value.
CREATE TABLE sets (tags text[], list json, words tsvector, doc jsonb);
INSERT INTO sets VALUES ('{a,a,b}', '["x", 1]', 'cat dog', '[1]'), ('{a,NULL}', '[1.0]', 'cat', '{"k": 1}');
SELECT value_weights(s, 'frequency') AS weights FROM sets s \gset
\echo :weights
SELECT volume(s, vol_set('{tags,list,words}', :'weights')) AS "3 * 1.5",
       volume(s, vol_pos('{doc}', :'weights')) AS one
FROM sets s;

-- Every key is read back as its value, so the shares of a column add up to 1.
SET extra_float_digits = -3;
CREATE TABLE typed AS
SELECT n / 7::float8 AS f, round(n % 2, n % 3) AS equal, date '2020-01-01' + n % 3 AS day,
       ROW(n % 2, 'a "b"', NULL, NULL)::cars AS nested, point(n % 2, 1 / 3::float8) AS p
FROM generate_series(1, 8) n;
SELECT volume(t, (SELECT vol_pos(weights => value_weights(t, 'frequency')) FROM typed t)) AS five FROM typed t;
RESET extra_float_digits;

-- Bad input
SELECT error_of(format('SELECT %s FROM cars c', call)) FROM (VALUES
    ($$diverse_agg(c, NULL, 'pos')$$), ($$diverse_agg(c, -1, 'pos')$$), ($$diverse_agg(c, id, 'pos')$$),
    ($$diverse_agg(c, 1, NULL)$$), ($$diverse_agg(c, 1, id * vol_pos())$$),
    ($$diverse_agg(c, 1, 'provenance')$$), ($$diverse_agg(-id, 1, vol_score('value'))$$),
    ($$value_weights(c, NULL)$$), ($$value_weights(c, 'idf')$$),
    ($$value_weights(c, CASE id WHEN 1 THEN 'rarity' ELSE 'frequency' END)$$)) c(call);
SET voldiv.max_memory = '256kB';
SELECT error_of(format('SELECT %s FROM generate_series(1, 100000) n', call))
FROM (VALUES ($$diverse_agg(n, 1, 'pos')$$), ($$value_weights(n % 2000, 'rarity')$$)) c(call);
