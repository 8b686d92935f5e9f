-- Cyclic joins, and the cases that the paper proves hard.
\pset format unaligned
\set ECHO none
\i test/sql/oracle.sql
\i test/sql/random_join.sql
\set ECHO all
SELECT setseed(0.75);

CREATE TABLE e AS SELECT s, t FROM generate_series(1, 4) s, generate_series(1, 4) t WHERE s <> t;

-- The query whose atoms are these edges, as "1-2 2-3", selecting these vertices or all.
CREATE FUNCTION pattern(edges text, selected integer[] DEFAULT NULL) RETURNS text LANGUAGE sql AS $$
    WITH ends AS (
        SELECT n, split_part(edge, '-', side)::integer AS vertex, format('e%s.%s', n, col) AS col
        FROM string_to_table(edges, ' ') WITH ORDINALITY e(edge, n), (VALUES (1, 's'), (2, 't')) v(side, col)
    ), vertices AS (SELECT vertex, min(col) AS col FROM ends GROUP BY 1)
    SELECT format('SELECT %s FROM %s WHERE %s',
        (SELECT string_agg(format('%s AS v%s', col, vertex), ', ' ORDER BY vertex)
         FROM vertices WHERE vertex = ANY (selected) IS NOT FALSE),
        (SELECT string_agg(DISTINCT 'e e' || n, ', ') FROM ends),
        (SELECT string_agg(e.col || ' = ' || v.col, ' AND ')
         FROM ends e JOIN vertices v USING (vertex) WHERE e.col <> v.col))
$$;
CREATE FUNCTION path(n integer) RETURNS text
RETURN (SELECT string_agg(i || '-' || i + 1, ' ') FROM generate_series(1, n - 1) i);
CREATE FUNCTION clique(n integer) RETURNS text
RETURN (SELECT string_agg(i || '-' || j, ' ') FROM generate_series(1, n) i, generate_series(i + 1, n) j);
CREATE FUNCTION explained(query text, item text, assignment volume_assignment DEFAULT 'pos') RETURNS text
RETURN (SELECT value FROM diverse_explain(query, 1, assignment, options => '{"strategy": "join"}') x
        WHERE x.item = explained.item);

-- An n-clique has width n/2, and a longer cycle 2.  The answers are the proper
-- colorings with 4 colors: 3^n + (-1)^n 3 for a cycle.
SELECT name, explained(pattern(edges), 'width') AS width, explained(pattern(edges), 'answers') AS answers
FROM (VALUES ('path', path(4)), ('triangle', clique(3)), ('4-cycle', path(4) || ' 4-1'),
             ('5-cycle', path(5) || ' 5-1'), ('4-clique', clique(4)), ('5-clique', clique(5)),
             ('diamond', clique(3) || ' 2-4 3-4'), ('dumbbell', clique(3) || ' 3-4 4-5 5-6 6-4'),
             ('14-cycle', path(14) || ' 14-1'), ('30-cycle, by the heuristic', path(30) || ' 30-1')) p(name, edges);
SELECT explained(pattern(clique(3) || ' 3-4'), 'tree');
SELECT explained(pattern(path(65) || ' 65-1'), 'width');

-- Two opposite corners of a diamond need a wider decomposition to be free-connex.
SELECT assignment, explained(query, 'width', assignment) AS width, explained(query, 'answers', assignment) AS answers
FROM pattern(clique(3) || ' 2-4 3-4', '{1,4}') query, unnest('{pos,provenance}'::text[]) assignment;

-- Cliques in random graphs, whole and projected: every pick against the computed join.
CREATE FUNCTION clique_trial(n integer, selected integer[]) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    query text := pattern(clique(n), selected);
    origins text := (SELECT string_agg(format('''e'' || e%s.ctid', i), ', ') FROM generate_series(1, n * (n - 1) / 2) i);
    assignment volume_assignment := random_assignment(query, '{v1,v3}', 'pos', 'elem', 'hierarchy', 'provenance');
BEGIN
    TRUNCATE e;
    INSERT INTO e SELECT s, t FROM generate_series(1, 5) s, generate_series(1, 5) t WHERE random() + 0 * (s + t) < 0.55;
    ANALYZE e;
    PERFORM oracle_load(query, assignment, replace(query, ' FROM ', format(', ARRAY[%s] AS origins FROM ', origins)));
    RETURN oracle_check(query, 12, assignment, '{"strategy": "join"}');
END $$;
SELECT sum(clique_trial(n => 4 + i / 13, selected => CASE WHEN i % 2 = 0 THEN '{1,3}'::integer[] END)) > 100 AS many_picks
FROM generate_series(1, 16) i;

-- The Hamiltonian path reductions, on random graphs, against a walk of all paths.
CREATE TABLE v (id integer);
CREATE FUNCTION hamiltonian(n integer, density float8) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    walk text := pattern(path(n));
    expected boolean;
BEGIN
    TRUNCATE e, v;
    INSERT INTO v SELECT generate_series(1, n);
    INSERT INTO e SELECT a.id, b.id FROM v a, v b WHERE random() + 0 * (a.id + b.id) < density;
    WITH RECURSIVE p(visited) AS (
        SELECT ARRAY[id] FROM v
        UNION ALL SELECT t || visited FROM p JOIN e ON s = visited[1] AND t <> ALL (visited))
    SELECT bool_or(cardinality(visited) = n) INTO expected FROM p;

    ASSERT (explained(walk, 'volume', 'elem')::integer = n) = expected;
    ASSERT (explained(format('SELECT w.* FROM (%s) w, %s', walk,
                             (SELECT string_agg(format('LATERAL (SELECT FROM v WHERE id = v%1$s) x%1$s', id), ', ') FROM v)),
                      'volume', 'provenance')::integer = 2 * n - 1) = expected;
    RETURN expected;
END $$;
SELECT count(*) FILTER (WHERE yes) >= 10 AS some_yes, count(*) FILTER (WHERE NOT yes) >= 10 AS some_no
FROM generate_series(1, 40) i, hamiltonian(n => 4 + i % 5, density => 0.38) yes;

-- A long cycle in a sparse graph stays small.  Four steps of 1 and one of -4, in
-- any of 5 orders, lead back to each of 5,000 vertices.
TRUNCATE e;
INSERT INTO e SELECT i, (i + step + 5000) % 5000 FROM generate_series(0, 4999) i, unnest('{1,-4}'::int[]) step;
SET voldiv.max_memory = '32MB';
SELECT explained(pattern(path(5) || ' 5-1'), 'answers');
RESET voldiv.max_memory;

-- Ties that a loose bound would have to walk through: 10^16 paths in a clique.
TRUNCATE e;
INSERT INTO e SELECT s, t FROM generate_series(1, 60) s, generate_series(1, 60) t;
CREATE FUNCTION gains(query text, k integer, assignment volume_assignment) RETURNS float8[]
RETURN (SELECT array_agg(round(gain::numeric, 9) ORDER BY rank) FROM diverse_topk(query, k, assignment));
SET statement_timeout = '120s';
SELECT pattern(path(9)) AS paths \gset
SELECT gains(:'paths', 9, 'elem') AS few_values_left;
SELECT gains(:'paths', 2, vol_elem(weights => '{"7": 1000, "8": 0.1}')) AS one_heavy_value;
SELECT gains(format('SELECT *, v1 AS again, v9 + 0 AS computed FROM (%s) p', :'paths'), 3, 'elem') AS selected_twice;
SELECT gains(format('SELECT *, v1 %% 2 - 2 AS a, v5 %% 2 - 2 AS b, v9 %% 2 - 2 AS c FROM (%s) p', :'paths'), 3, 'elem')
    AS two_values_for_three_columns;
SELECT gains(:'paths', 2, 0.1 * vol_pos('{v1,v5}') + 0.7 * vol_pos('{v3,v9}')) AS inexact_sums;
SELECT gains(format('SELECT v1 %% 2 AS a, v5, nullif(v9, v9) AS never, v7 FROM (%s) p', :'paths'), 4, 'hierarchy')
    AS hierarchy_cut_short;
SELECT gains(:'paths', 3, 'provenance') AS self_joins;
SELECT gains(:'paths' || ' AND e1.s = 1 AND e8.t < e1.s', 3, 'pos') AS no_answer_passes;

-- Gains of very different sizes are still told apart.
SELECT array_agg(answer -> 'v3' ORDER BY rank) FROM diverse_topk(pattern(path(3)), 4,
    vol_pos('{v3}', (SELECT jsonb_build_object('v3', jsonb_object_agg(i, 10 ^ (100 - 6 * i)::float8))
                     FROM generate_series(1, 60) i)));
RESET statement_timeout;

-- Joins large enough for "auto" to leave them uncomputed; OFFSET 0 makes it scan.
CREATE FUNCTION trial(natoms integer, cycles integer, conditions integer) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    query text;
    scanned text;
    columns text[];
    assignment volume_assignment;
    picks jsonb;
BEGIN
    PERFORM random_tables(least_rows => 25 + 15 * cycles, most_rows => 35 + 15 * cycles, spread => 3);
    SELECT q.query, q.query || ' OFFSET 0', q.columns INTO query, scanned, columns
    FROM random_query(natoms, cycles, conditions) q;
    assignment := random_assignment(query, columns, 'pos', 'elem', 'hierarchy', 'provenance', 'set', 'score');
    ASSERT abs(query_volume(query, assignment) - query_volume(scanned, assignment))
           <= 1e-9 * query_volume(scanned, assignment), format('%s under %s', query, assignment);

    -- Some answers, and a row that may not be one
    SELECT jsonb_agg(answer) || jsonb_build_array(min(answer::text)::jsonb || '{"o1": 2}') INTO picks
    FROM diverse_topk(query, 3);
    ASSERT picks IS NULL OR ARRAY(SELECT p FROM answer_provenance(query, answers => picks) p)
                            = ARRAY(SELECT p FROM answer_provenance(scanned, answers => picks) p), query;
    ASSERT (SELECT (count(*), sum(hashtext(p::text))) FROM answer_provenance(query) p)
           IS NOT DISTINCT FROM (SELECT (count(*), sum(hashtext(p::text))) FROM answer_provenance(scanned) p), query;
    RETURN value = 'join' FROM diverse_explain(query, 0, assignment) WHERE item = 'strategy';
END $$;
SELECT count(*) FILTER (WHERE joined) >= 10 AS many_joined
FROM generate_series(1, 30) i,
     trial(natoms => CASE WHEN i % 5 = 0 THEN 3 ELSE 4 END, cycles => (i % 5 = 0)::integer, conditions => i % 3 / 2) joined;
