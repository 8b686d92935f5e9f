-- Seeded random tables and assignments: the measuring functions against plain
-- SQL, against diverse_topk, and against what the paper proves of them.
\set ECHO none
\i test/sql/oracle.sql
\set ECHO all
SET jit = off;

CREATE TYPE answer AS (a integer, b bigint, c integer, tags integer[]);
CREATE TABLE t (n integer, r answer, small boolean, large boolean);

CREATE FUNCTION near(a float8, b float8) RETURNS boolean RETURN abs(a - b) < 1e-9;

CREATE FUNCTION check_volume(query text, assignment volume_assignment) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    PERFORM oracle_load(query, assignment);
    ASSERT (SELECT near(volume(r, assignment), oracle_volume()) FROM t), 'plain SQL';
    ASSERT (SELECT volume(r, assignment) = volume(r, assignment ORDER BY n DESC) FROM t), 'order';

    -- The small set is part of the large one, and row 1 is added to each.
    ASSERT (SELECT s <= l AND l <= l1 AND s1 - s >= l1 - l - 1e-9
            FROM (SELECT volume(r, assignment) FILTER (WHERE small AND large) AS s,
                         volume(r, assignment) FILTER (WHERE small AND large OR n = 1) AS s1,
                         volume(r, assignment) FILTER (WHERE large) AS l,
                         volume(r, assignment) FILTER (WHERE large OR n = 1) AS l1 FROM t) v),
           'monotone and submodular';

    ASSERT NOT EXISTS (
        SELECT FROM (SELECT n, volume(r, assignment) FILTER (WHERE large)
                               OVER (ORDER BY n ROWS BETWEEN 4 PRECEDING AND 1 FOLLOWING) FROM t) w
        WHERE volume <> (SELECT volume(r, assignment) FROM t WHERE large AND n BETWEEN w.n - 4 AND w.n + 1)),
           'moving frame';
END $$;

CREATE FUNCTION check_picks(query text, k integer, assignment volume_assignment) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    picks answer[] := diverse_agg(r, k, assignment ORDER BY n) FROM t;
BEGIN
    ASSERT to_jsonb(picks) = (SELECT jsonb_agg(answer ORDER BY rank) FROM diverse_topk(query, k, assignment)),
           'the picks of diverse_topk';
    ASSERT near((SELECT volume(p, assignment) FROM unnest(picks) p),
                (SELECT volume FROM diverse_topk(query, k, assignment) ORDER BY rank DESC LIMIT 1)),
           'the volume of the picks';
END $$;

-- The attributes that a set meets add up to its volume.
CREATE FUNCTION check_attributes(query text, assignment volume_assignment) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    found record;
BEGIN
    SELECT coalesce(sum(weight), 0) AS total, count(*) = count(DISTINCT members) AS are_distinct,
           coalesce(sum(weight) FILTER (WHERE EXISTS (
               SELECT FROM t, jsonb_array_elements(members) m WHERE small AND m = to_jsonb(r))), 0) AS met
    INTO found FROM volume_attributes(query, assignment);
    ASSERT found.are_distinct AND near(found.total, query_volume(query, assignment)), 'all attributes';
    ASSERT near(found.met, (SELECT volume(r, assignment) FROM t WHERE small)), 'attributes of a subset';
END $$;

CREATE FUNCTION check_distances(assignment volume_assignment) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    ASSERT (SELECT bool_and(volume_distance(x.r, z.r, assignment) <=
                            volume_distance(x.r, y.r, assignment) + volume_distance(y.r, z.r, assignment) + 1e-9)
            FROM t x, t y, t z WHERE greatest(x.n, y.n, z.n) <= 5), 'triangle inequality';
    ASSERT (SELECT bool_and(near(volume_marginal(x.r, y.r, assignment), xy - only_y) AND
                            near(volume_distance(x.r, y.r, assignment), 2 * xy - only_x - only_y))
            FROM t x, t y,
                 LATERAL (SELECT volume(r, assignment) AS xy,
                                 volume(r, assignment) FILTER (WHERE n = x.n) AS only_x,
                                 volume(r, assignment) FILTER (WHERE n = y.n) AS only_y
                          FROM t WHERE n IN (x.n, y.n)) v
            WHERE greatest(x.n, y.n) <= 4), 'distances from volumes';
END $$;

CREATE FUNCTION trial(nrows integer, kind text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    query text := 'SELECT (r).* FROM t ORDER BY n';
    spread integer := random_int(1, 6);
    assignment volume_assignment;
BEGIN
    DELETE FROM t;
    INSERT INTO t
    SELECT n, ROW(nullif(random_int(0, spread), 0), random_int(1, 2), nullif(random_int(0, 2), 0),
                  (SELECT array_agg(nullif(random_int(0, spread), 0))
                   FROM generate_series(1, random_int(0, 2) + 0 * n)))::answer,
           random() < 0.4, random() < 0.7
    FROM generate_series(1, nrows) n;

    FOR i IN 1 .. random_of(1, 1, 2, 3) LOOP
        assignment := (SELECT coalesce(assignment + term, term) FROM random_term(
            kind, CASE kind WHEN 'set' THEN '{tags}' ELSE '{a,b,c}' END::text[]) term);
        kind := random_of('pos'::text, 'elem', 'set', 'hierarchy', 'score', 'share');
    END LOOP;

    PERFORM check_volume(query, assignment);
    PERFORM check_picks(query, random_int(1, 12), assignment);
    PERFORM check_distances(assignment);
    IF nrows <= 8 OR assignment::text !~ 'decay|share' THEN
        PERFORM check_attributes(query, assignment);
    END IF;
END $$;

SELECT setseed(0.75);
SELECT kind, count(trial(nrows => random_of(random_int(1, 8), random_int(9, 90)), kind => kind))
FROM unnest('{elem,hierarchy,pos,score,set,share}'::text[]) kind, generate_series(1, 30)
GROUP BY kind ORDER BY kind;

-- Geometric terms, alone and in sums: exact in one dimension, estimated in three
CREATE FUNCTION geometric_trial(nrows integer, assignment volume_assignment) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    query text := 'SELECT (r).* FROM t ORDER BY n';
    k integer := random_int(1, 8);
BEGIN
    DELETE FROM t;
    INSERT INTO t SELECT n, ROW(nullif(random_int(0, 6), 0), random_int(1, 3), random_int(1, 2), NULL)::answer
    FROM generate_series(1, nrows) n;
    ASSERT (SELECT volume(r, assignment ORDER BY n DESC) FROM t) = query_volume(query, assignment), 'order';
    ASSERT NOT EXISTS (
        SELECT FROM (SELECT n, volume(r, assignment) OVER (ORDER BY n ROWS 3 PRECEDING) FROM t) w
        WHERE volume <> (SELECT volume(r, assignment) FROM t WHERE n BETWEEN w.n - 3 AND w.n)), 'moving frame';
    ASSERT (SELECT to_jsonb(diverse_agg(r, k, assignment ORDER BY n)) FROM t)
           = (SELECT jsonb_agg(answer ORDER BY rank) FROM diverse_topk(query, k, assignment)), 'picks';
    IF assignment::text NOT LIKE '%samples%' THEN
        PERFORM check_picks(query, k, assignment);
        PERFORM check_distances(assignment);
    END IF;
END $$;

SELECT count(geometric_trial(nrows => random_int(1, 25), assignment => assignment))
FROM unnest(ARRAY[vol_ball('{a}', 0.75), vol_gaussian('{a}') + vol_score('b'), vol_ball('{a,b}') + vol_pos('{c}'),
                  vol_gaussian('{a,b,c}', samples => 64)]) assignment, generate_series(1, 6);
