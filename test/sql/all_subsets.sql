-- The best selection by brute force, as a judge of searches and bounds.  It
-- builds on oracle.sql, and looks at every subset of the loaded answers.

CREATE TEMP TABLE subset (members bigint, size integer, volume numeric);

-- Bit n of "members" stands for the answer in place n.
CREATE FUNCTION members_of(answers jsonb) RETURNS bigint LANGUAGE sql AS $$
    SELECT coalesce(bit_or(1::bigint << place::integer), 0)
    FROM oracle_answer JOIN jsonb_array_elements(answers) listed ON listed = answer
$$;

-- List the sets of the given answers and at most k others that the options allow.
CREATE FUNCTION list_subsets(k integer, given jsonb, options jsonb) RETURNS void LANGUAGE sql AS $$
    DELETE FROM subset;
    WITH RECURSIVE answer AS (
        SELECT 1::bigint << place::integer AS bit, answer,
               coalesce((answer ->> (options ->> 'cost'))::numeric, 0) AS cost
        FROM oracle_answer
    ), shared (option, name, value, bit, cap) AS (
        SELECT option, name, value, bit, cap
        FROM answer, unnest('{max_per,max_per_page,max_per_member}'::text[]) option,
             jsonb_each(options -> option) caps(name, cap),
             jsonb_array_elements(CASE option WHEN 'max_per_member' THEN nullif(answer -> name, 'null')
                                              ELSE jsonb_build_array(answer -> name) END) value
        WHERE value <> 'null'
        UNION ALL
        SELECT 'key', NULL, jsonb_agg(answer -> name ORDER BY name), bit, '1'
        FROM answer, jsonb_array_elements_text(options -> 'key') name GROUP BY bit
    ), capped AS MATERIALIZED (
        SELECT bit_or(bit) & ~CASE option WHEN 'max_per_page' THEN members_of(given) ELSE 0 END AS sharers,
               CASE jsonb_typeof(cap) WHEN 'object' THEN cap -> (value #>> '{}') ELSE cap END::integer AS most
        FROM shared GROUP BY option, name, value, cap
    ), chosen (members, size, last, cost) AS (
        SELECT coalesce(bit_or(bit), 0), 0, 0::bigint, coalesce(sum(cost), 0)
        FROM answer WHERE bit & (SELECT members_of(given)) <> 0
        UNION ALL
        SELECT members | bit, size + 1, bit, chosen.cost + answer.cost
        FROM chosen JOIN answer ON bit > last AND bit & members = 0
        WHERE size < k
          AND chosen.cost + answer.cost <= coalesce((options -> 'budget')::numeric, 0)
          AND NOT EXISTS (SELECT FROM capped WHERE bit & sharers <> 0
                          AND bit_count((members & sharers)::bit(64)) >= most)
    ), thing AS MATERIALIZED (
        SELECT bit_or(1::bigint << place::integer) AS holders,
               ARRAY(SELECT round(oracle_worth(weight, decay, n), 30)
                     FROM generate_series(1, count(oracle_thing.*)) n ORDER BY n) AS worth
        FROM oracle_thing GROUP BY thing, weight, decay
    )
    INSERT INTO subset
    SELECT members, size,
           (SELECT coalesce(sum(worth[bit_count((members & holders)::bit(64))]), 0) FROM thing)
    FROM chosen;
$$;

CREATE FUNCTION explained(query text, k integer, assignment volume_assignment,
                          options jsonb DEFAULT NULL, given jsonb DEFAULT NULL)
RETURNS jsonb LANGUAGE sql AS $$
    SELECT jsonb_object_agg(item, value)
    FROM diverse_explain(query, k, assignment, given => given, options => options)
$$;

-- Check one call against the listed subsets.  Returns its volume, or raises.
CREATE FUNCTION check_selection(query text, k integer, assignment volume_assignment,
                                given jsonb, options jsonb)
RETURNS numeric LANGUAGE plpgsql AS $$
DECLARE
    call text := format('diverse_topk(%L, %s, %L, given => %L, options => %L)',
                        query, k, assignment, given, options);
    until_covered boolean := coalesce((options -> 'until_covered')::boolean, false);
    report jsonb := explained(query, k, assignment, options, given);
    best numeric := max(volume) FROM subset;
    picks record;
    mine subset;
BEGIN
    SELECT count(*), coalesce(jsonb_agg(answer ORDER BY rank), '[]') AS answers, max(volume) AS volume,
           array_agg(gain ORDER BY rank) AS gains, array_agg(gain ORDER BY gain DESC) AS sorted
    INTO picks FROM diverse_topk(query, k, assignment, given => given, options => options);

    SELECT * INTO mine FROM subset WHERE members = members_of(coalesce(given, '[]') || picks.answers);
    ASSERT mine.size = picks.count, format('%s breaks a limit, or repeats an answer', call);
    ASSERT picks.count = 0 OR abs(picks.volume - mine.volume) < 1e-9, format('%s misreports its volume', call);
    ASSERT abs((report ->> 'volume')::numeric - mine.volume) < 1e-9, format('%s is explained wrongly', call);
    ASSERT picks.gains IS NOT DISTINCT FROM picks.sorted, format('%s is not in greedy order', call);
    ASSERT NOT EXISTS (SELECT FROM subset WHERE members & mine.members = mine.members AND size > mine.size
                       AND (volume > mine.volume OR NOT until_covered)), format('%s stops early', call);
    ASSERT NOT until_covered OR 0 < ALL (coalesce(picks.gains, '{}')), format('%s stops late', call);

    ASSERT (report ->> 'upper_bound')::numeric >= best, format('%s: %s, but %s is possible', call, report, best);
    ASSERT report ->> 'optimal' = 'false' OR mine.volume = best, format('%s is not optimal', call);
    IF options ->> 'search' = 'exact' THEN
        ASSERT report ->> 'optimal' = 'true' AND (report ->> 'upper_bound')::numeric < best + 1e-9,
               format('%s proves nothing', call);
        ASSERT NOT until_covered OR mine.size = (SELECT min(size) FROM subset WHERE volume = best),
               format('%s could do with fewer answers', call);
    END IF;
    RETURN mine.volume;
END $$;
