-- Searches, limits and bounds on seeded small inputs, against all subsets.
\set ECHO none
\i test/sql/oracle.sql
\i test/sql/all_subsets.sql
\set ECHO all
SET jit = off;
CREATE TABLE t (place integer, a integer, b integer, c integer, tags integer[], price numeric);

CREATE FUNCTION fill(nrows integer) RETURNS void LANGUAGE sql AS $$
    DELETE FROM t;
    INSERT INTO t
    SELECT place, nullif(random_int(0, 3), 0), random_int(1, 4), random_int(1, 6),
           ARRAY(SELECT random_int(1, 12) FROM generate_series(1, 3 + place % 3)),
           random_of(0, 0.1, 0.2, 0.3, 0.5, 0.7, 1)
    FROM generate_series(1, nrows) place;
    -- A duplicate, and a row that differs only in a column that seldom counts
    INSERT INTO t SELECT place + nrows, a, b, c + place - 1, tags, price FROM t WHERE place <= 2;
    -- Now and then, enough rows for the scan to sort them into twins
    INSERT INTO t SELECT place + 100 * copy, a, b, c, tags, price
    FROM t, generate_series(1, (SELECT random_of(0, 0, 10))) copy;
$$;

-- Whether greedy, improve and exact without a head start reach the optimum.
CREATE FUNCTION trial(nrows integer, k integer, OUT greedy boolean, OUT improve boolean, OUT exact boolean)
LANGUAGE plpgsql AS $$
DECLARE
    query text := 'SELECT a, b, c, tags, price FROM t ORDER BY place';
    assignment volume_assignment := random_of(vol_set(), random_term('set', '{tags}'),
                                              random_term('pos', '{a,b,c}'), random_term('elem', '{a,b,c}'));
    options jsonb := '{}';
    given jsonb;
    caps integer;
    base numeric;
    best numeric;
    reached numeric;
    improved numeric;
BEGIN
    PERFORM fill(nrows);
    IF random() < 0.5 THEN
        assignment := assignment + random_of(1, 0.1) * random_term(random_of('score', 'hierarchy', 'pos', 'share', 'order'), '{a,b}');
    END IF;
    PERFORM oracle_load(query, assignment);

    caps := random_of(0, 0, 0, 1, 2);
    IF caps > 0 THEN
        SELECT jsonb_build_object('max_per', jsonb_object_agg(name, random_int(1, 2))) INTO options
        FROM unnest(('{a,b}'::text[])[1:caps]) name;
    END IF;
    IF random() < 0.35 THEN
        options := options || jsonb_build_object('cost', 'price', 'budget', random_int(0, 15) / 10.0);
    END IF;
    IF random() < 0.3 THEN
        options := options || '{"until_covered": true}';
    END IF;
    IF random() < 0.3 THEN
        SELECT jsonb_agg(answer) INTO given FROM (SELECT answer FROM oracle_answer ORDER BY random() LIMIT 2) g;
    END IF;

    PERFORM list_subsets(k, given, options);
    SELECT min(volume), max(volume) INTO base, best FROM subset;
    reached := check_selection(query, k, assignment, given, options);
    ASSERT reached - base >= (best - base) * CASE
        WHEN NOT options ? 'budget' THEN CASE caps WHEN 0 THEN 1 - exp(-1) ELSE 1.0 / (caps + 1) END
        WHEN caps = 0 AND k >= nrows + 2 THEN (1 - exp(-1)) / 2
        ELSE 0 END, 'greedy breaks its guarantee';
    improved := check_selection(query, k, assignment, given, options || '{"search": "improve", "effort": 0.1}');
    ASSERT improved >= reached, 'improve does worse than greedy';

    greedy := reached = best;
    improve := improved = best;
    exact := check_selection(query, k, assignment, given, options || '{"search": "exact", "effort": 0}') = best;
END $$;

CREATE TABLE outcome (greedy boolean, improve boolean, exact boolean);
SELECT setseed(0.7);
INSERT INTO outcome SELECT t.* FROM generate_series(1, 200) i,
     trial(nrows => i % 4 + 5, k => (ARRAY[2, 3, 3, 4, 5, 0, 2147483647])[i % 7 + 1]) t;
INSERT INTO outcome SELECT t.* FROM generate_series(1, 30) i, trial(nrows => 14 + i % 2, k => 3) t;
INSERT INTO outcome SELECT t.* FROM generate_series(1, 10) i, trial(nrows => 55 + i % 2, k => 2) t;

-- The trials are hard enough to tell the three apart.
SELECT count(*) AS trials, count(*) FILTER (WHERE NOT greedy) > 10 AS greedy_often_fails,
       count(*) FILTER (WHERE NOT improve) < 3 AS improve_seldom_fails, bool_and(exact) AS exact_never_fails
FROM outcome;

-- The bound and the caps where the answers are those of a join, with a projection.
CREATE TABLE r (a integer, b integer);
CREATE TABLE s (b integer, c integer, d integer);
CREATE FUNCTION join_trial(k integer) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    query text := 'SELECT DISTINCT a, c, d FROM r JOIN s USING (b)';
    assignment volume_assignment := random_term(random_of('pos', 'pos', 'elem'), '{a,c,d}')
                                    + random_of(0, 1) * random_term(random_of('pos', 'score', 'share'), '{a,c}');
    options jsonb := '{"strategy": "join"}'::jsonb || random_of('{}', '{}', '{"max_per": {"a": 1}}',
        '{"max_per": {"a": 2, "c": 1}}', '{"until_covered": true}'::jsonb);
    given jsonb;
BEGIN
    DELETE FROM r;
    DELETE FROM s;
    INSERT INTO r SELECT random_int(1, 4), random_int(1, 3) FROM generate_series(1, 5);
    INSERT INTO s SELECT random_int(1, 3), random_int(1, 4), nullif(random_int(0, 5), 0) FROM generate_series(1, 6);
    PERFORM oracle_load(query, assignment);
    SELECT jsonb_agg(answer) INTO given
    FROM (SELECT answer FROM oracle_answer ORDER BY random() LIMIT random_of(0, 0, 1, 2)) g;
    PERFORM list_subsets(k, given, options);
    RETURN check_selection(query, k, assignment, given, options) > 0;
END $$;
SELECT count(*) FILTER (WHERE join_trial(k => i % 3 + 1)) > 60 AS most_have_volume FROM generate_series(1, 90) i;
