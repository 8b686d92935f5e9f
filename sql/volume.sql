-- The aggregate volume, and the distances that a volume gives.
\pset format unaligned
\set ECHO none
\i test/sql/error_of.sql
\set ECHO all

-- The paper's worked values: elem 2 2 3, pos 4 4 3, weighted 4 4 5
CREATE TABLE d (db text, x text, y text);
INSERT INTO d VALUES
    ('D1', 'a', 'a'), ('D1', 'a', 'b'), ('D1', 'b', 'a'),
    ('D2', 'a', 'a'), ('D2', 'a', 'b'), ('D2', 'b', 'a'), ('D2', 'b', 'b'),
    ('D3', 'a', 'b'), ('D3', 'a', 'c');
SELECT db, volume((x, y), 'elem') AS elem, volume((x, y), 'pos') AS pos,
       volume(d, vol_pos('{x,y}', '{"y": {"c": 3}}')) AS weighted
FROM d GROUP BY db ORDER BY db;
SELECT volume(r, 'elem') AS six FROM (VALUES ('a', 'b', 'x'), ('a', 'y', 'c'), ('z', 'b', 'c')) r;
SELECT volume(r, 'elem') AS seven FROM (VALUES ('a', 'b', 'x'), ('a', 'c', 'y'), ('a', 'd', 'z')) r;

-- No rows, FILTER and grouping sets
SELECT volume(d, 'pos') FROM d WHERE false;
SELECT db, x, volume(y, 'pos'), count(DISTINCT y),
       volume(y, 'pos') FILTER (WHERE y > 'a') AS filtered
FROM d GROUP BY CUBE (db, x) ORDER BY db, x;

-- A single value is a column named "value".
SELECT volume(n % 3, vol_pos(weights => '{"value": {"0": 10}}')) AS twelve,
       volume(ARRAY[n, n + 1], 'set') AS six, volume(n, vol_score('value')) AS fifteen,
       volume(NULL::integer, 'pos') AS zero
FROM generate_series(1, 5) n;

-- Answers are a set: under decay or score, a repeated row counts once.
SELECT volume((x, y), vol_pos('{f1}', decay => 0.5)) AS decayed,
       volume((x, y, 10), vol_score('f3')) AS scored
FROM d;
SELECT volume(n, vol_score('value')) FROM (VALUES (1.0), (1.00), (2)) v(n);

-- Literals in a row are text, and a null record is no row.
SELECT volume(ROW('a', x), 'elem') AS two FROM d;
SELECT k, volume(d, 'pos') FROM (VALUES ('D3'), ('D4')) v(k) LEFT JOIN d ON db = k
GROUP BY k ORDER BY k;

-- Dropped and added columns, and a domain over a row type
CREATE TABLE altered (a integer, gone text, b integer);
INSERT INTO altered VALUES (1, 'x', 1), (2, 'y', 1);
ALTER TABLE altered DROP gone, ADD c integer DEFAULT 7;
CREATE DOMAIN altered_row AS altered;
SELECT volume(t, 'pos') AS four, volume(t::altered_row, vol_pos('{b,c}')) AS two FROM altered t;

-- Each group may have its own assignment, more of them than a call remembers.
SET enable_sort = off;
SELECT count(*) FILTER (WHERE volume = 2 * g) AS all_100
FROM (SELECT g, volume(n, g * 'pos'::volume_assignment)
      FROM generate_series(1, 2) n, generate_series(1, 100) g GROUP BY g) s;
RESET enable_sort;

-- An assignment from a table is the same whether or not it is toasted.
CREATE TABLE stored AS
SELECT vol_pos(weights => jsonb_build_object('value', jsonb_object_agg(md5(n::text), n))) AS a
FROM generate_series(1, 1000) n;
SELECT volume(md5(n::text), CASE WHEN n % 2 = 1 THEN a ELSE a::text::volume_assignment END) AS ten
FROM stored, generate_series(1, 4) n;

-- Windows
SELECT n, v, volume(v, 'pos') OVER (ORDER BY n) AS so_far,
       volume(v, 'pos') OVER (ORDER BY n ROWS 2 PRECEDING) AS last_three,
       volume(v, 'pos') OVER (ORDER BY n ROWS BETWEEN 1 FOLLOWING AND 2 FOLLOWING) AS next_two
FROM unnest('{a,b,a,c,c,c,NULL,d}'::text[]) WITH ORDINALITY u(v, n);

-- A heavy row that has left the frame leaves no rounding error behind.
SELECT v, volume(v, vol_pos(weights => '{"value": {"a": 1e300, "b": 1e150, "c": 0.1}}'))
          OVER (ORDER BY v ROWS 1 PRECEDING)
FROM unnest('{a,b,c,d,e}'::text[]) v;

-- A moving frame reads a row once as it enters and once as it leaves.
CREATE SEQUENCE reads;
CREATE FUNCTION counted(n integer) RETURNS integer STABLE LANGUAGE plpgsql AS $$
BEGIN
    PERFORM nextval('reads');
    RETURN n;
END $$;
SELECT max(v) FROM (SELECT volume(counted(n % 300), 'pos') OVER (ORDER BY n ROWS 99 PRECEDING)
                    FROM generate_series(1, 5000) n) s(v);
SELECT currval('reads') <= 2 * 5000 AS removes_rows;

-- The state follows the things covered, or those in the frame, and not the rows.
SET voldiv.max_memory = '1MB';
SELECT volume((n % 10, n % 1000, n), vol_pos('{f1,f2}')) FROM generate_series(1, 300000) n;
SELECT min(v), max(v), sum(v) = 100000 * 10 - 45 AS exact
FROM (SELECT volume(n, 'pos') OVER (ROWS 9 PRECEDING) FROM generate_series(1, 100000) n) s(v);
SELECT error_of($$SELECT volume(n, 'pos') FROM generate_series(1, 100000) n$$);
RESET voldiv.max_memory;

-- The symmetric difference, and the marginal, which is not symmetric
SELECT volume_distance(ROW('a', 'b'), ROW('b', 'c'), 'elem') AS two,
       volume_distance(ROW('a', 'b'), ROW('b', 'c'::text), 'pos') AS four,
       volume_marginal('{1,2,3}'::integer[], '{3}', 'set') AS two,
       volume_marginal('{3}'::integer[], '{1,2,3}', 'set') AS zero,
       volume_distance(1, NULL, 'pos') AS unknown;
SELECT volume_distance((1, 5), (1, 5), vol_score('f2')) AS zero,
       volume_distance((1, 5), (2, 5), vol_score('f2')) AS ten,
       volume_marginal((1, 5), (2, 5), vol_pos(decay => 0.5)) AS one_and_a_half;

-- PL/pgSQL keeps the call's state while the row type changes under it.
CREATE TYPE shifting AS (a integer);
CREATE FUNCTION apart(a record, b record) RETURNS float8 LANGUAGE plpgsql AS $$
BEGIN
    RETURN volume_distance(a, b, 'pos');
END $$;
BEGIN;
SELECT apart(ROW(1)::shifting, ROW(2)::shifting) AS two;
ALTER TYPE shifting ADD ATTRIBUTE b text;
SELECT apart(ROW(1, 'x')::shifting, ROW(2, 'y')::shifting) AS four;
COMMIT;

-- Geometric terms: intervals of length 2 round 0, 1, 1 and 5, and two unit discs one apart
SELECT x, round(volume(x, 'ball') OVER (ORDER BY n)::numeric, 9) AS so_far,
       round(volume(x, vol_ball() + vol_pos()) OVER (ORDER BY n ROWS 1 PRECEDING)::numeric, 9) AS last_two_and_pos
FROM unnest('{0,1,1,5,NULL,0}'::float8[]) WITH ORDINALITY u(x, n);
SELECT abs(volume(p, 'ball') - (4 * pi() / 3 + sqrt(3) / 2)) < 1e-9 AS discs,
       abs(volume_distance(point(0, 0), point(1, 0), 'ball') - (2 * pi() / 3 + sqrt(3))) < 1e-9 AS crescents,
       volume_marginal(point(0, 0), point(0, 0), 'gaussian') AS zero
FROM (VALUES (point(0, 0)), (point(1, 0)), (point(1, 0))) v(p);

-- Bad input
SELECT error_of(format('SELECT %s FROM d', call)) FROM (VALUES
    ($$volume(d, NULL)$$),
    ($$volume(d, CASE db WHEN 'D1' THEN 'pos' ELSE 'elem' END)$$),
    ($$volume(d, CASE db WHEN 'D1' THEN vol_pos() END)$$),
    ($$volume(d, CASE db WHEN 'D1' THEN 'pos' ELSE 'elem' END) OVER (ROWS 1 PRECEDING)$$),
    ($$volume(d, vol_pos('{nope}'))$$),
    ($$volume(d, vol_pos() + vol_provenance())$$),
    ($$volume_distance(d, d, 'provenance')$$),
    ($$volume(d, vol_pos(weights => '{"x": 1e308}'))$$),
    ($$volume(CASE db WHEN 'D1' THEN ROW(x) ELSE ROW(x, y) END, 'pos')$$),
    ($$volume_distance(ROW(1), ROW(1.5), 'pos')$$),
    ($$volume_distance((SELECT r FROM (SELECT x, y) r), (SELECT r FROM (SELECT y, x) r), 'pos')$$)
) c(call);
