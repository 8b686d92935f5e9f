-- Seeded random tables and assignments: every pick of the scan path is the one
-- that a greedy written in plain SQL makes.
\set ECHO none
\i test/sql/oracle.sql
\set ECHO all

CREATE TABLE t (n integer, a integer, b bigint, c integer, tags integer[]);

CREATE FUNCTION trial(nrows integer) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    query text := 'SELECT a, b, c, tags FROM t ORDER BY n';
    spread integer := random_int(1, 6);
    assignment volume_assignment;
    kind text;
    options jsonb := '{"strategy": "scan"}';
BEGIN
    TRUNCATE t;
    INSERT INTO t
    SELECT n, nullif(random_int(0, spread), 0), random_int(1, 3), nullif(random_int(0, 4), 0),
           (SELECT array_agg(nullif(random_int(0, spread), 0))
            FROM generate_series(1, random_int(0, 2) + 0 * n))
    FROM generate_series(1, nrows) n;

    FOR i IN 1 .. random_of(1, 1, 2, 3) LOOP
        kind := random_of('pos'::text, 'pos', 'elem', 'set', 'hierarchy', 'score', 'share', 'order');
        assignment := (SELECT coalesce(assignment + term, term) FROM random_term(
            kind, CASE kind WHEN 'set' THEN '{tags}' ELSE '{a,b,c}' END::text[]) term);
    END LOOP;
    IF random() < 0.25 THEN
        options := options || jsonb_build_object('max_per', jsonb_build_object('a', random_int(1, 4)));
    END IF;

    PERFORM oracle_load(query, assignment);
    ASSERT abs(query_volume(query, assignment) - oracle_volume()) < 1e-9;
    ASSERT (SELECT value::integer FROM diverse_explain(query, 1, assignment) WHERE item = 'answers')
           = (SELECT count(*) FROM oracle_answer);
    RETURN oracle_check(query, random_int(1, 40), assignment, options);
END $$;

SET jit = off;
SELECT setseed(0.25);
SELECT sum(trial(nrows => random_int(0, 25))) > 1000 AS many_picks FROM generate_series(1, 150);

-- Enough rows for a queue of several levels, and for twins.
SELECT sum(trial(nrows => random_int(70, 400))) > 300 AS many_picks FROM generate_series(1, 25);
