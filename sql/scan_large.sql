-- What only many rows or columns reach: searches that sweep the queue, arrays
-- that move, and integers that pass from hash slots to the direct array.
\pset format unaligned
SET jit = off;
SELECT setseed(0.5);
CREATE TABLE t AS
SELECT n, floor(4 * random())::smallint - 1 AS a, floor(12 * random() ^ 2)::integer AS b,
       'c' || floor(300 * random() ^ 3) AS c,
       CASE WHEN random() < 0.1 THEN 5000000000 ELSE 1 END * floor(90000 * random() ^ 9)::bigint AS d
FROM generate_series(1, 70000) n;

-- Each pick must be the first row of greatest gain, given the picks before it.
CREATE FUNCTION wrong_picks(weighted boolean) RETURNS bigint LANGUAGE sql AS $$
    WITH picks AS (
        SELECT * FROM diverse_records('TABLE t ORDER BY n', 16, vol_pos('{a,b,c,d}', CASE WHEN weighted THEN
            (SELECT jsonb_build_object('b', jsonb_object_agg(v, v % 8 / 4.0), 'c', jsonb_object_agg('c' || v, v / 64.0))
             FROM generate_series(0, 299) v) END)) AS (n integer, a integer, b integer, c text, d bigint)
    ), seen AS (
        SELECT n, array_agg(a) OVER w AS sa, array_agg(b) OVER w AS sb, array_agg(c) OVER w AS sc, array_agg(d) OVER w AS sd
        FROM picks WINDOW w AS (ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
    )
    SELECT 16 - count(*) FROM seen WHERE n = (
        SELECT n FROM t
        ORDER BY ((a = ANY (sa)) IS NOT TRUE)::integer + ((d = ANY (sd)) IS NOT TRUE)::integer
               + ((b = ANY (sb)) IS NOT TRUE)::integer * CASE WHEN weighted THEN b % 8 / 4::float8 ELSE 1 END
               + ((c = ANY (sc)) IS NOT TRUE)::integer * CASE WHEN weighted THEN substr(c, 2)::float8 / 64 ELSE 1 END DESC, n
        LIMIT 1)
$$;
SELECT wrong_picks(false) AS unweighted, wrong_picks(true) AS weighted;

SELECT volume(t, 'pos') = count(DISTINCT n) + count(DISTINCT a) + count(DISTINCT b) + count(DISTINCT c) + count(DISTINCT d)
       AS counted_once FROM t;

-- More columns than are looked up together
SELECT format('SELECT %s FROM generate_series(1, 100) n',
              string_agg(format('nullif(n %% %s, 0)::text AS c%1$s', c), ', ')) AS wide
FROM generate_series(2, 41) c \gset
SELECT query_volume(:'wide') AS "1 + ... + 40",
       (SELECT bool_and(answer IN (SELECT to_jsonb(w) FROM (:wide) w)) FROM diverse_topk(:'wide', 100)) AS intact;
