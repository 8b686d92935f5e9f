-- Every kind of cap, and the key, with the other options, against all subsets.
\set ECHO none
\i test/sql/oracle.sql
\i test/sql/all_subsets.sql
\set ECHO all
SET jit = off;
CREATE TABLE r (id integer, a integer, b integer, tags integer[], price numeric);
CREATE TABLE s (b integer, c integer);

CREATE FUNCTION fill() RETURNS void LANGUAGE sql AS $$
    DELETE FROM r;
    DELETE FROM s;
    INSERT INTO r
    SELECT id, nullif(random_int(0, 3), 0), random_int(1, 3),
           CASE WHEN random() < 0.9 THEN ARRAY(SELECT nullif(random_int(0, 7), 0) FROM generate_series(1, id % 4)) END,
           random_of(0, 0.1, 0.2, 0.5, 1)
    FROM generate_series(1, 6) id;
    INSERT INTO r SELECT * FROM r WHERE id = 1;
    INSERT INTO s SELECT i % 3 + 1, random_int(1, 5) FROM generate_series(1, 5) i;
$$;

CREATE FUNCTION random_caps() RETURNS jsonb LANGUAGE sql AS $$
    SELECT random_of('{}', '{}', '{"max_per": {"c": 1}}', '{"max_per": {"a": {"1": 1, "2": 0}, "c": {"3": 2}}}'::jsonb)
        || random_of('{}', '{}', '{"max_per_page": {"a": 1}}', '{"max_per_page": {"c": 2, "b": {"1": 1}}}'::jsonb)
        || random_of('{}', '{"max_per_member": {"tags": 1}}', '{"max_per_member": {"tags": 2}}',
                     '{"max_per_member": {"tags": {"1": 0, "2": 1, "3": 1}}}'::jsonb)
        || random_of('{}', '{}', '{"key": ["id", "c"]}', '{"key": ["id"]}', '{"key": ["a", "c"]}'::jsonb)
$$;

-- Whether greedy and exact reach the optimum.
CREATE FUNCTION trial(k integer, OUT greedy boolean, OUT exact boolean) LANGUAGE plpgsql AS $$
DECLARE
    query text := 'SELECT id, a, b, c, tags, price FROM r JOIN s USING (b)';
    assignment volume_assignment := random_of(random_term('set', '{tags}'), vol_pos('{a}'), vol_score('price'))
                                    + random_term('pos', '{a,b,c}');
    options jsonb := random_caps() || random_of('{}', '{}', '{"until_covered": true}'::jsonb);
    given jsonb;
    groups integer;
    base numeric;
    best numeric;
    reached numeric;
BEGIN
    PERFORM fill();
    PERFORM oracle_load(query, assignment);
    IF random() < 0.25 THEN
        options := options || jsonb_build_object('cost', 'price', 'budget', random_int(3, 15) / 10.0);
    END IF;
    SELECT jsonb_agg(answer) INTO given
    FROM (SELECT DISTINCT ON (answer -> 'c') answer
          FROM (SELECT DISTINCT ON (answer -> 'id') answer FROM oracle_answer) by_id
          LIMIT random_of(0, 1, 2)) g;
    PERFORM list_subsets(k, given, options);
    SELECT min(volume), max(volume) INTO base, best FROM subset;

    -- A row has at most three tags.
    SELECT greatest(1, (options ? 'key')::integer + sum(CASE option WHEN 'max_per_member' THEN 3 ELSE 1 END))
    INTO groups
    FROM unnest('{max_per,max_per_page,max_per_member}'::text[]) option, jsonb_object_keys(options -> option);

    reached := check_selection(query, k, assignment, given, options || '{"strategy": "scan"}');
    IF NOT options ? 'budget' THEN
        ASSERT least(reached, check_selection(query, k, assignment, given, options || '{"strategy": "join"}'))
               - base >= (best - base) / (groups + 1), 'greedy breaks its guarantee';
    END IF;
    ASSERT check_selection(query, k, assignment, given, options || '{"search": "improve", "effort": 0.02}') >= reached,
           'improve does worse than greedy';
    greedy := reached = best;
    exact := check_selection(query, k, assignment, given, options || '{"search": "exact", "effort": 0}') = best;
END $$;

SELECT setseed(0.3);
SELECT count(*) AS trials, count(*) FILTER (WHERE NOT greedy) > 5 AS greedy_often_fails, bool_and(exact) AS exact_never_fails
FROM generate_series(1, 150) i, trial(k => i % 3 + 2);

-- A page that is given only keys continues the last, also where keys repeat.
CREATE FUNCTION page_trial(strategy text) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    query text := 'SELECT id, a, b, c, tags FROM r JOIN s USING (b) ORDER BY id, c';
    assignment volume_assignment := random_term('pos', '{a,b,c}') + random_of(
        random_term('set', '{tags}'), vol_pos('{a}'), vol_score('c'),
        CASE strategy WHEN 'scan' THEN vol_order() ELSE vol_pos('{b}') END);
    options jsonb := random_of('{"key": ["id", "c"]}', '{"key": ["id"]}', '{"key": ["a", "c"]}'::jsonb)
        || (random_caps() - 'max_per_page') || jsonb_build_object('strategy', strategy);
    split integer := random_int(1, 4);
    keys jsonb;
    rest jsonb;
BEGIN
    PERFORM fill();
    IF strategy = 'join' THEN
        query := split_part(query, ' ORDER', 1);
    END IF;
    IF random() < 0.2 THEN
        assignment := vol_provenance();
    ELSIF strategy = 'join' THEN
        query := random_of(query, query || ' ORDER BY a DESC', replace(query, 'JOIN', 'LEFT JOIN') || ' WHERE id > 0',
                           replace(query, 'SELECT id', 'SELECT id + c AS id'),
                           query || ' UNION ' || replace(query, 'SELECT id', 'SELECT id + 3'));
    END IF;
    SELECT jsonb_agg((SELECT jsonb_object_agg(name, answer -> name) FROM jsonb_array_elements_text(options -> 'key') name)
                     ORDER BY rank) FILTER (WHERE rank <= split),
           jsonb_agg(to_jsonb(t) ORDER BY rank) FILTER (WHERE rank > split)
    INTO keys, rest FROM diverse_topk(query, 20, assignment, options => options) t;
    ASSERT rest IS NOT DISTINCT FROM (SELECT jsonb_agg(to_jsonb(t) ORDER BY rank)
                                      FROM diverse_topk(query, 20, assignment, given => keys, options => options) t),
           format('the page after %s differs under %s and %s', keys, assignment, options);
    RETURN jsonb_array_length(rest);
END $$;
SELECT strategy, count(page_trial(strategy)) > 100 AS most_have_a_second_page
FROM unnest('{join,scan}'::text[]) strategy, generate_series(1, 200) GROUP BY 1 ORDER BY 1;
