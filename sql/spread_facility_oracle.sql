-- spread and facility on seeded random points: against plain SQL, against
-- brute force over query_volume, and against what holds of every volume.
SET jit = off;

CREATE TYPE place AS (id integer, g integer, s float8, p float8[]);
CREATE TABLE places OF place;

CREATE FUNCTION near(a float8, b float8) RETURNS boolean RETURN abs(a - b) < 1e-9;

-- Three clusters, with a few equal points and NULLs.
CREATE PROCEDURE fill(nrows integer, dimensions integer) LANGUAGE sql AS $$
    DELETE FROM places;
    INSERT INTO places
    SELECT id, id % 4, random(), CASE WHEN id % 11 <> 0 THEN
           (SELECT array_agg(id % 3 * (axis % 3) + CASE WHEN id % 5 = 0 THEN 0 ELSE random() END)
            FROM generate_series(1, dimensions) axis) END
    FROM generate_series(1, nrows) id;
$$;

CREATE FUNCTION volume_of(ids integer[], assignment volume_assignment) RETURNS float8
RETURN query_volume('TABLE places', assignment,
                    answers => (SELECT coalesce(jsonb_agg(r), '[]') FROM places r WHERE id = ANY (ids)));

CREATE FUNCTION picks_of(query text, k integer, assignment volume_assignment, options jsonb DEFAULT '{}',
                         given jsonb DEFAULT NULL)
RETURNS integer[]
RETURN (SELECT array_agg((answer ->> 'id')::integer ORDER BY rank)
        FROM diverse_topk(query, k, assignment, given => given, options => options));

CREATE FUNCTION check_picks(assignment volume_assignment) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    query constant text := 'SELECT * FROM places ORDER BY id';
    picks integer[] := picks_of(query, 99, assignment);
    pick record;
BEGIN
    FOR pick IN SELECT * FROM diverse_topk(query, 5, assignment) LOOP
        ASSERT near(pick.volume, volume_of(picks[:pick.rank], assignment)), 'gains add up';
        ASSERT (SELECT near(pick.volume, max(volume_of(picks[:pick.rank - 1] || id, assignment))) FROM places),
               'no row gains more';
    END LOOP;

    ASSERT (SELECT bool_and(picks[seen + 1:] = picks_of(query, 99, assignment, given =>
                (SELECT jsonb_agg(r ORDER BY array_position(picks, id)) FROM places r WHERE id = ANY (picks[:seen]))))
            FROM unnest(ARRAY[1, 4, cardinality(picks) - 2]) seen), 'pages continue';
    ASSERT picks = (SELECT array_agg(id) FROM unnest((SELECT diverse_agg(r, 99, assignment ORDER BY id) FROM places r))),
           'diverse_agg';
    ASSERT picks = picks_of('SELECT r.* FROM places r, generate_series(1, id % 3 + 1) ORDER BY id', 99, assignment),
           'copies of rows';
    ASSERT (SELECT count(*) = 4 AND count(DISTINCT id % 4) = 4
            FROM unnest(picks_of(query, 9, assignment, '{"max_per": {"g": 1}}')) id), 'caps';
END $$;

CREATE FUNCTION check_search(assignment volume_assignment) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    best float8 := max(volume_of(ARRAY[a.id, b.id, c.id], assignment))
                   FROM places a JOIN places b ON a.id < b.id JOIN places c ON b.id < c.id;
BEGIN
    ASSERT near(best, volume_of(picks_of('TABLE places', 3, assignment, '{"search": "exact"}'), assignment)),
           'exact search';
    ASSERT volume_of(picks_of('TABLE places', 3, assignment, '{"search": "improve"}'), assignment)
           BETWEEN volume_of(picks_of('TABLE places', 3, assignment), assignment) - 1e-9 AND best + 1e-9,
           'local search';
END $$;

CREATE FUNCTION check_volume(assignment volume_assignment) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    whole float8 := query_volume('TABLE places', assignment);
    large integer[] := array_agg(id) FROM places WHERE random() < 0.5;
    small integer[] := array_agg(id) FROM unnest(large) id WHERE random() < 0.4;
BEGIN
    ASSERT whole = query_volume('TABLE places UNION ALL TABLE places ORDER BY s', assignment), 'order and copies';
    ASSERT (SELECT whole = volume(r, assignment ORDER BY s) AND whole = volume_of(array_agg(id), assignment)
            FROM places r), 'the aggregate';
    ASSERT (SELECT bool_and(s0 <= l0 + 1e-9 AND l0 <= l1 + 1e-9 AND s1 - s0 >= l1 - l0 - 1e-9)
            FROM places, volume_of(small, assignment) s0, volume_of(small || id, assignment) s1,
                 volume_of(large, assignment) l0, volume_of(large || id, assignment) l1),
           'monotone and submodular';
    ASSERT NOT EXISTS (
        SELECT FROM (SELECT id, volume(r, assignment) OVER (ORDER BY id ROWS BETWEEN 6 PRECEDING AND 1 FOLLOWING)
                     FROM places r) w
        WHERE volume <> (SELECT volume(r, assignment) FROM places r WHERE id BETWEEN w.id - 6 AND w.id + 1)),
           'moving frame';
END $$;

CREATE FUNCTION squared_distance(a float8[], b float8[]) RETURNS float8
RETURN (SELECT sum((x - y) ^ 2) FROM unnest(a, b) t(x, y));

-- Coordinates are held as floats, hence the tolerance.
CREATE FUNCTION check_facility() RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    mean float8[] := array_agg(x ORDER BY axis)
                     FROM (SELECT axis, avg(x) AS x FROM places, unnest(p) WITH ORDINALITY t(x, axis) GROUP BY axis) m;
    reach float8 := 4 * max(squared_distance(p, mean)) FROM places;
    chosen integer[] := array_agg(id) FROM places WHERE id = 1 OR random() < 0.1;
BEGIN
    ASSERT (SELECT abs(avg(covered) - volume_of(chosen, vol_facility('{p}'))) < 1e-6
            FROM (SELECT max(1 - squared_distance(a.p, b.p) / reach) AS covered
                  FROM places a, places b WHERE b.id = ANY (chosen) GROUP BY a.id) c), 'plain SQL';
END $$;

DO $$
DECLARE
    dimensions integer;
    assignment volume_assignment;
BEGIN
    PERFORM setseed(0.15);
    FOREACH dimensions IN ARRAY '{1,2,3,5,37}'::integer[] LOOP
        FOREACH assignment IN ARRAY ARRAY[
            vol_spread('{p}'), vol_facility('{p}'), vol_facility('{p}', 7),
            vol_spread('{p}') + 3 * vol_facility('{s}') + 0.1 * vol_pos('{g}') + 0.05 * vol_score('s')]
        LOOP
            CALL fill(23, dimensions);
            PERFORM check_picks(assignment), check_volume(assignment);
            CALL fill(8, dimensions);
            PERFORM check_search(assignment);
        END LOOP;
        CALL fill(200, dimensions);
        PERFORM check_facility();
    END LOOP;
END $$;

-- A stray makes spread measure with a ruler.
CALL fill(23, 2);
UPDATE places SET p[1] = 1e20 WHERE id = 7;
SELECT check_picks(vol_spread('{p}')), check_volume(vol_spread('{p}'));

-- Among so many points, those of a patch share a ceiling on their gains.  No
-- row may beat a pick all the same, and gains must still add up.
DO $$
DECLARE
    query constant text := 'SELECT i AS id, ARRAY[i * 7919 % 20011, i * i % 19997] AS p FROM generate_series(1, 20000) i';
    assignment constant volume_assignment := vol_spread('{p}');
    picks jsonb;
    gains float8[];
BEGIN
    SELECT jsonb_agg(answer ORDER BY rank), array_agg(gain ORDER BY rank) INTO picks, gains
    FROM diverse_topk(query, 200, assignment);
    ASSERT near((SELECT sum(gain) FROM unnest(gains) gain), query_volume(query, assignment, answers => picks)),
           'gains add up';
    ASSERT (SELECT bool_and(gains[i] >= gains[i + 1]) FROM generate_series(1, 199) i), 'no row was passed over';
END $$;

-- Neither repeats of rows nor the vector code may show.
DO $$
DECLARE
    dimensions integer;
    assignment volume_assignment;
    plain jsonb;
BEGIN
    FOREACH dimensions IN ARRAY '{1,2,3,20}'::integer[] LOOP
        CALL fill(600, dimensions);
        FOREACH assignment IN ARRAY ARRAY[vol_spread('{p}'), vol_facility('{p}', 200)] LOOP
            SET LOCAL voldiv.max_vector_bits = 0;
            plain := jsonb_agg(t) FROM diverse_topk('SELECT * FROM places ORDER BY id', 30, assignment) t;
            RESET voldiv.max_vector_bits;
            ASSERT plain = (SELECT jsonb_agg(t) FROM diverse_topk(
                'SELECT r.* FROM places r, generate_series(1, 3) ORDER BY id', 30, assignment) t);
        END LOOP;
    END LOOP;
END $$;

-- Workers each see some of the rows, and the leader measures them all.
SELECT volume(r, vol_spread('{p}') + vol_facility('{p}', 50)) AS serial FROM places r \gset
ANALYZE places;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET min_parallel_table_scan_size = 0;
EXPLAIN (COSTS OFF) SELECT volume(r, vol_spread('{p}') + vol_facility('{p}', 50)) FROM places r;
SELECT volume(r, vol_spread('{p}') + vol_facility('{p}', 50)) = :serial AS same FROM places r;

-- Provenance in the same sum still has its origins: one for each row.
SELECT near(query_volume('TABLE places', vol_facility('{p}') + vol_provenance()), 601);

DROP FUNCTION check_picks, check_search, check_volume, check_facility, squared_distance, picks_of, volume_of, near;
DROP PROCEDURE fill;
DROP TABLE places;
DROP TYPE place;
