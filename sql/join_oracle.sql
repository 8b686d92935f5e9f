-- Seeded random joins and assignments: every pick of the join path has the
-- greatest gain in the computed join, and a second page continues the first.
\set ECHO none
\i test/sql/oracle.sql
\i test/sql/random_join.sql
\set ECHO all
SET jit = off;

CREATE FUNCTION trial(natoms integer, cycles integer, conditions integer, kinds text[],
                      OUT picks integer, OUT width float8)
LANGUAGE plpgsql AS $$
DECLARE
    q record;
    assignment volume_assignment;
    options jsonb := '{"strategy": "join"}';
    report jsonb;
BEGIN
    PERFORM random_tables(least_rows => 4, most_rows => CASE WHEN natoms > 3 THEN 8 ELSE 14 END + 2 * cycles,
                          spread => random_of(2, 3, 3, 4));
    q := random_query(natoms, cycles, conditions);
    assignment := random_assignment(q.query, q.columns, VARIADIC kinds);
    PERFORM oracle_load(q.query, assignment, q.derivations);

    BEGIN
        SELECT jsonb_object_agg(item, value) INTO report
        FROM diverse_explain(q.query, 2147483647, assignment, options => options);
    EXCEPTION WHEN feature_not_supported THEN
        ASSERT conditions > 0 AND SQLERRM LIKE '%provenance with a condition%', q.query;
        RETURN;
    END;
    ASSERT (report ->> 'picked')::integer = (SELECT count(*) FROM oracle_answer), q.query;
    ASSERT report ->> 'answers' = report ->> 'picked' IS NOT FALSE, q.query;
    ASSERT (report ->> 'upper_bound')::float8 >= oracle_volume() - 1e-9, q.query;

    IF random() < 0.2 THEN
        options := options || jsonb_build_object('max_per', jsonb_build_object('o1', random_int(1, 4)));
    END IF;
    picks := oracle_check(q.query, random_int(1, 30), assignment, options);
    width := report ->> 'width';
END $$;

SELECT setseed(0.5);

-- Acyclic queries, with gains that add up
SELECT sum(picks) > 250 AS many_picks
FROM generate_series(1, 80) i,
     trial(natoms => 1 + i % 5, cycles => 0, conditions => 0, kinds => '{pos,pos,set,score}');

-- Gains that do not
SELECT sum(picks) > 250 AS many_picks
FROM generate_series(1, 120) i,
     trial(natoms => 2 + i % 4, cycles => 0, conditions => 0, kinds => '{elem,hierarchy,provenance}');

-- Conditions across tables
SELECT sum(picks) > 250 AS many_picks
FROM generate_series(1, 100) i,
     trial(natoms => 2 + i % 3, cycles => 0, conditions => 1 + i % 2, kinds => '{pos,elem,hierarchy,provenance,score}');

-- Cycles and cliques
SELECT sum(picks) > 250 AS many_picks, count(*) FILTER (WHERE width > 1) > 100 AS many_cyclic
FROM generate_series(1, 150) i,
     trial(natoms => 3 + i % 3, cycles => 1 + i % 4 / 2, conditions => i % 7 / 6,
           kinds => '{pos,elem,hierarchy,provenance,set,score}');

-- Joins too large for that oracle, where the search leans on what it remembers.
-- Here the scan path, which has passed it, is the judge of each pick.
CREATE FUNCTION long_trial(natoms integer, conditions integer) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    q record;
    assignment volume_assignment;
    picks jsonb := '[]';
    pick record;
BEGIN
    PERFORM random_tables(least_rows => 20, most_rows => 30, spread => random_of(7, 10, 14));
    q := random_query(natoms, cycles => 0, conditions => conditions);
    BEGIN
        SET LOCAL voldiv.max_memory = '8MB';
        assignment := vol_elem(decay => random_of(0, 0, 0.3), weights => (
                          SELECT jsonb_object_agg(i, random_of(1, 1, 1, 0.3, 9)) FROM generate_series(1, 14) i))
                      + random_of(0, 0, 1) * random_assignment(q.query, q.columns, 'hierarchy', 'pos', 'provenance', 'share');
        PERFORM diverse_topk(q.query, 0, assignment, options => '{"strategy": "scan"}');
        PERFORM diverse_topk(q.query, 0, assignment, options => '{"strategy": "join"}');
    EXCEPTION WHEN configuration_limit_exceeded OR feature_not_supported THEN
        RETURN 0;
    END;
    RESET voldiv.max_memory;
    FOR pick IN SELECT * FROM diverse_topk(q.query, 6, assignment, options => '{"strategy": "join"}') LOOP
        ASSERT (SELECT abs(gain - pick.gain) < 1e-9
                FROM diverse_topk(q.query, 1, assignment, given => picks, options => '{"strategy": "scan"}')),
               format('%s under %s', q.query, assignment);
        picks := picks || pick.answer;
    END LOOP;
    RETURN jsonb_array_length(picks);
END $$;
SELECT sum(long_trial(natoms => 5 + i % 3, conditions => i % 4 / 3)) > 100 AS many_picks FROM generate_series(1, 50) i;
