-- The window function diverse_rank, and the aggregates' default assignment.
\set ECHO none
\i test/sql/error_of.sql
\i test/sql/oracle.sql
\set ECHO all
\pset format unaligned
SET jit = off;
CREATE TABLE cars (id integer, class text, make text, fuel text);
INSERT INTO cars VALUES
    (1, 'small', 'Fiat', 'petrol'), (2, 'small', 'Fiat', 'diesel'), (3, 'small', 'Kia', 'petrol'),
    (4, 'small', 'Kia', 'electric'), (5, 'van', 'Ford', 'diesel'), (6, 'van', 'Ford', 'diesel');

-- A copy of a pick has no rank, and the frame plays no part.
SELECT id, diverse_rank(c, 2, vol_pos('{make,fuel}')) OVER w AS rows, diverse_rank((make, fuel), 9) OVER w AS pairs,
       diverse_rank(make, 9) OVER (ORDER BY id DESC ROWS CURRENT ROW) AS makes, diverse_rank(c, 0) OVER () AS none,
       diverse_rank(c, length(class) - 2, vol_order()) OVER w AS by_class
FROM cars c WINDOW w AS (PARTITION BY class ORDER BY id) ORDER BY id;

-- A null record is no row; a null value is one.
SELECT n, diverse_rank(c, c.id * 0 + 3, vol_pos('{make}')) OVER (PARTITION BY n > 7 ORDER BY n) AS records,
       diverse_rank(make, 9) OVER (ORDER BY n) AS makes
FROM generate_series(0, 9) n LEFT JOIN cars c ON id = n AND id <> 2 ORDER BY n;

-- It runs again for each outer row, and beside functions that look back.
SELECT k, (SELECT array_agg(rank ORDER BY id)
           FROM (SELECT id, diverse_rank(answer => make, k => k) OVER (ORDER BY id) FROM cars) r(id, rank))
FROM generate_series(1, 2) k;
SELECT sum(rank), count(rank), sum(i - back)
FROM (SELECT i, diverse_rank(i, 3) OVER w AS rank, lag(i, 500) OVER w AS back
      FROM generate_series(1, 2000) i WINDOW w AS (ORDER BY i)) r;

-- Once the picks are certain it looks no further ahead.
SELECT diverse_rank(i + 0 / (i - 999), 3, vol_pos() + vol_order()) OVER () FROM generate_series(1, 999) i LIMIT 4;

-- The ranks are those of diverse_topk, in partitions of any size, also on disk.
SELECT setseed(0.2);
CREATE TABLE t AS
SELECT n, width_bucket(n, '{2, 5, 30, 100, 400}'::integer[]) AS part, nullif(floor(9 * random() ^ 3), 2)::integer AS a,
       floor(n * random() ^ 9)::integer AS b, random_int(1, 3) AS c, ARRAY[random_int(1, 3), random_int(1, 40)] AS tags
FROM generate_series(1, 2000) n;
SET work_mem = '64kB';
CREATE FUNCTION agrees(assignment volume_assignment, k integer) RETURNS boolean LANGUAGE sql AS $$
    WITH ranked AS (
        SELECT part, diverse_rank(r, k, assignment) OVER (PARTITION BY part ORDER BY n), to_jsonb(r) AS answer
        FROM t, LATERAL (SELECT a, b, c, tags) r
    ), picked AS (
        SELECT part, rank, answer FROM generate_series(0, 5) part,
             diverse_topk('SELECT a, b, c, tags FROM t WHERE part = $1 ORDER BY n', k, assignment, ARRAY[part::text])
    )
    SELECT (SELECT array_agg(r::text ORDER BY part, diverse_rank) FROM ranked r WHERE diverse_rank > 0)
         = (SELECT array_agg(p::text ORDER BY part, rank) FROM picked p)
$$;
SELECT kind, bool_and(agrees(random_term(kind, CASE kind WHEN 'set' THEN '{tags}'::text[] ELSE '{a,b,c}' END)
                             + random_of(0, 1) * random_term(random_of('pos'::text, 'order'), '{a,b}'), k))
FROM unnest('{elem,hierarchy,order,pos,score,set,share}'::text[]) kind, unnest('{1,3,10,40}'::integer[]) k
GROUP BY kind ORDER BY kind;
SELECT agrees(vol_ball('{a,b}', 2), 6), agrees(vol_gaussian('{b}', 2), 6);

-- A kind that depends on the data is measured against the partition.
SELECT agrees(vol_spread('{a,b}'), 6), agrees(vol_facility('{a,b}') + vol_order(), 6);
SELECT diverse_agg(n, 3, 'spread' ORDER BY n)
       = ARRAY(SELECT (answer -> 'n')::integer FROM diverse_topk('SELECT n FROM t ORDER BY n', 3, 'spread')) AS agrees
FROM t;
RESET work_mem;

SELECT error_of(format('SELECT diverse_rank(%s) OVER (ORDER BY id) FROM cars c', arguments))
FROM unnest(ARRAY['c, -1', 'c, NULL', 'c, 1, NULL', 'c, id', 'c, 1, vol_pos(decay => id / 10.0)',
                  'c, 1, ''provenance''', 'c, 1, vol_pos(''{size}'')']) arguments;

-- Without an assignment the aggregates take pos, in any plan.
SELECT volume(c), volume(c, 'pos'), volume(make), diverse_agg(make, 4 ORDER BY id) FROM cars c;
SELECT array_agg(v) FROM (SELECT volume(make) OVER (ORDER BY id ROWS 1 PRECEDING) FROM cars) w(v);
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
SELECT (SELECT volume((a, b)) FROM t) = (SELECT count(DISTINCT a) + count(DISTINCT b) FROM t) AS in_parallel;

-- A volatile answer is evaluated once for each row, also after null records.
CREATE TEMP SEQUENCE turn;
SELECT i, diverse_rank(CASE WHEN nextval('turn') % 2 = 1 THEN t END, 9) OVER () FROM (SELECT generate_series(1, 4) i) t;
SELECT i, diverse_rank(CASE WHEN nextval('turn') % 2 = 0 THEN t END, 9) OVER () FROM (SELECT generate_series(1, 4) i) t;
DROP SEQUENCE turn;
