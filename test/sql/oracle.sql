-- The greedy algorithm in plain SQL, as a judge of diverse_topk.
--
-- It shares nothing with the C code: answers are jsonb, things are text, and
-- every gain is computed from scratch at every step.  Values are compared as
-- JSON, so the queries given to it stick to integers, text and their arrays.

-- The ball of an answer under one term, given in its JSON form.
CREATE FUNCTION oracle_ball(answer jsonb, term jsonb, origins text[], rows_before bigint)
RETURNS TABLE (thing text, weight numeric) LANGUAGE sql IMMUTABLE AS $$
    WITH cell AS (
        SELECT name, place, nullif(answer -> name, 'null') AS value,
               term -> 'weights' -> name AS weights
        FROM jsonb_array_elements_text(coalesce(
                 term -> 'columns',
                 (SELECT jsonb_agg(key) FROM jsonb_object_keys(answer) key)))
             WITH ORDINALITY AS c(name, place)
    ), member AS (
        SELECT name, value, weights FROM cell WHERE term ->> 'kind' IN ('pos', 'share')
        UNION
        SELECT name, nullif(element, 'null'), weights
        FROM cell, jsonb_array_elements(
                 CASE jsonb_typeof(value) WHEN 'array' THEN value END) element
        WHERE term ->> 'kind' = 'set'
    )
    SELECT name || '=' || value::text,
           coalesce(CASE jsonb_typeof(weights)
                        WHEN 'object' THEN weights -> (value #>> '{}')
                        ELSE weights END, '1')::numeric
    FROM member WHERE value IS NOT NULL
    UNION
    SELECT value::text, coalesce(term -> 'weights' -> (value #>> '{}'), '1')::numeric
    FROM cell WHERE term ->> 'kind' = 'elem' AND value IS NOT NULL
    UNION
    SELECT prefix::text, coalesce(weights, '1')::numeric
    FROM (SELECT weights, jsonb_agg(value) OVER w AS prefix,
                 bool_and(value IS NOT NULL) OVER w AS whole
          FROM cell WINDOW w AS (ORDER BY place)) p
    WHERE term ->> 'kind' = 'hierarchy' AND whole
    UNION
    SELECT answer::text, coalesce((answer ->> (term ->> 'score'))::numeric, 0)
    WHERE term ->> 'kind' = 'score'
    UNION
    SELECT answer::text, half / (half + rows_before)
    FROM coalesce((term -> 'half')::numeric, 60) half WHERE term ->> 'kind' = 'order'
    UNION
    SELECT origin, coalesce(term -> 'weights' -> split_part(origin, '(', 1), '1')::numeric
    FROM unnest(origins) origin WHERE term ->> 'kind' = 'provenance'
$$;

-- What the j-th answer gains of a thing's weight.  Share has a decay of NULL.
CREATE FUNCTION oracle_discount(weight numeric, decay numeric, j bigint) RETURNS numeric
RETURN coalesce(weight * decay ^ (j - 1), weight::numeric(60, 30) / (2 * j - 1));

CREATE FUNCTION oracle_worth(weight numeric, decay numeric, times bigint) RETURNS numeric
RETURN coalesce(weight * (1 - decay ^ times) / (1 - decay),
                (SELECT sum(oracle_discount(weight, decay, j)) FROM generate_series(1, times) j));

CREATE TEMP TABLE oracle_answer (place bigint, answer jsonb, origins text[], picked boolean);
CREATE TEMP TABLE oracle_thing (place bigint, thing text, weight numeric, decay numeric);
CREATE TEMP TABLE oracle_covered (thing text);

CREATE TEMP VIEW oracle_gain AS
    SELECT a.place, a.answer, coalesce(sum(oracle_discount(t.weight, t.decay, coalesce(c.times, 0) + 1)), 0) AS gain
    FROM oracle_answer a
    LEFT JOIN oracle_thing t USING (place)
    LEFT JOIN (SELECT thing, count(*) AS times FROM oracle_covered GROUP BY thing) c USING (thing)
    WHERE NOT a.picked
    GROUP BY a.place, a.answer;

-- Compute the answers and their balls.  For provenance, "derivations" is the
-- query with one more column, origins, which lists rows as table(block,offset).
CREATE FUNCTION oracle_load(query text, assignment volume_assignment, derivations text DEFAULT NULL)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    terms jsonb := CASE left(assignment::text, 1)
        WHEN '[' THEN assignment::text::jsonb
        WHEN '{' THEN jsonb_build_array(assignment::text::jsonb)
        ELSE jsonb_build_array(jsonb_build_object('kind', assignment::text)) END;
BEGIN
    TRUNCATE oracle_answer, oracle_thing, oracle_covered;
    EXECUTE format($sql$
        INSERT INTO oracle_answer
        SELECT min(place), answer - 'origins',
               array_agg(DISTINCT origin) FILTER (WHERE origin IS NOT NULL), false
        FROM (SELECT row_number() OVER () AS place, to_jsonb(q) AS answer FROM (%s) q) r
        LEFT JOIN jsonb_array_elements_text(answer -> 'origins') origin ON true
        GROUP BY 2 $sql$, coalesce(derivations, query));
    INSERT INTO oracle_thing
    SELECT place, n || ':' || thing, weight * coalesce((term -> 'factor')::numeric, 1),
           CASE WHEN term ->> 'kind' <> 'share' THEN coalesce((term -> 'decay')::numeric, 0)::numeric(60, 50) END
    FROM oracle_answer, jsonb_array_elements(terms) WITH ORDINALITY t(term, n),
         oracle_ball(answer, term, origins, place - 1);
END $$;

-- The volume of all loaded answers.
CREATE FUNCTION oracle_volume() RETURNS float8 LANGUAGE sql AS $$
    SELECT coalesce(sum(oracle_worth(weight, decay, times)), 0)::float8
    FROM (SELECT weight, decay, count(*) AS times FROM oracle_thing GROUP BY thing, weight, decay) t
$$;

-- Check every pick of diverse_topk against the loaded answers, and that a
-- second page continues the first.  Returns the number of picks, or raises.
CREATE FUNCTION oracle_check(query text, k integer, assignment volume_assignment, options jsonb)
RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    call text := format('diverse_topk(%L, %s, %L, options => %L)', query, k, assignment, options);
    picks jsonb;
    pick record;
    best record;
    mine record;
    first_round boolean := true;
    total numeric := 0;
    split integer;
BEGIN
    SELECT coalesce(jsonb_agg(to_jsonb(t) ORDER BY rank), '[]') INTO picks
    FROM diverse_topk(query, k, assignment, options => options) t;

    FOR pick IN SELECT * FROM jsonb_to_recordset(picks)
                              AS p(rank integer, gain numeric, volume numeric, answer jsonb) LOOP
        IF (SELECT max(gain) FROM oracle_gain) = 0 THEN
            DELETE FROM oracle_covered;
            first_round := false;
        END IF;
        SELECT * INTO best FROM oracle_gain ORDER BY gain DESC, place LIMIT 1;
        SELECT * INTO mine FROM oracle_gain WHERE answer = pick.answer;
        ASSERT FOUND, format('%s: pick %s is not a remaining answer', call, pick);
        ASSERT mine.gain >= best.gain * (1 - 1e-12), format('%s: pick %s loses to %s', call, pick, best);
        ASSERT options ->> 'strategy' <> 'scan' OR mine.gain <> best.gain OR mine.place = best.place,
               format('%s: pick %s should have lost the tie to %s', call, pick, best);

        mine.gain := CASE WHEN first_round THEN mine.gain ELSE 0 END;
        total := total + mine.gain;
        ASSERT abs(pick.gain - mine.gain) < 1e-9 AND abs(pick.volume - total) < 1e-9,
               format('%s: pick %s should gain %s and reach %s', call, pick, mine.gain, total);

        INSERT INTO oracle_covered SELECT thing FROM oracle_thing WHERE place = mine.place;
        UPDATE oracle_answer SET picked = true WHERE place = mine.place;

        -- Answers over a cap are out of the running too.
        UPDATE oracle_answer a SET picked = true
        FROM jsonb_each(options -> 'max_per') cap
        WHERE a.answer -> cap.key = nullif(pick.answer -> cap.key, 'null')
          AND cap.value::integer <= (
              SELECT count(*) FROM jsonb_array_elements(picks) p
              WHERE (p -> 'rank')::integer <= pick.rank
                AND p -> 'answer' -> cap.key = pick.answer -> cap.key);
    END LOOP;
    ASSERT jsonb_array_length(picks) = k OR NOT EXISTS (SELECT FROM oracle_gain),
           format('%s: stopped after %s picks', call, jsonb_array_length(picks));

    split := floor(random() * (jsonb_array_length(picks) + 1));
    ASSERT (SELECT jsonb_agg(to_jsonb(t) ORDER BY rank)
            FROM diverse_topk(query, k - split, assignment, options => options, given => (
                SELECT jsonb_agg(answer ORDER BY rank)
                FROM diverse_topk(query, split, assignment, options => options))) t)
           IS NOT DISTINCT FROM
           (SELECT jsonb_agg(p) FROM jsonb_array_elements(picks) p WHERE (p -> 'rank')::integer > split),
           format('%s: the page after %s picks differs', call, split);
    RETURN jsonb_array_length(picks);
END $$;

CREATE FUNCTION random_int(low integer, high integer) RETURNS integer
LANGUAGE sql AS $$ SELECT low + floor(random() * (high - low + 1))::integer $$;

CREATE FUNCTION random_of(VARIADIC choices anycompatiblearray) RETURNS anycompatible
LANGUAGE plpgsql AS $$ BEGIN RETURN choices[random_int(1, cardinality(choices))]; END $$;

CREATE FUNCTION random_subset(choices text[]) RETURNS text[] LANGUAGE sql AS $$
    SELECT array_agg(c) FROM (SELECT c FROM unnest(choices) c ORDER BY random()
                              LIMIT random_int(1, cardinality(choices))) s
$$;

-- A term over integer columns, with weights that are exact in binary.
CREATE FUNCTION random_term(kind text, columns text[]) RETURNS volume_assignment
LANGUAGE plpgsql AS $$
DECLARE
    named text[] := random_subset(columns);
    decay float8 := random_of(0, 0, 0.5, 0.25);
    by_value jsonb := jsonb_build_object('1', random_of(0, 0.5, 3), '2', random_of(1, 2.25));
    by_column jsonb := jsonb_build_object(named[1], random_of(0, 0.5, 3));
BEGIN
    RETURN random_of(1, 1, 0.5, 2) * CASE kind
        WHEN 'pos' THEN vol_pos(named, random_of(NULL, by_column, jsonb_build_object(named[1], by_value)), decay)
        WHEN 'share' THEN vol_share(named, random_of(NULL, by_column, jsonb_build_object(named[1], by_value)))
        WHEN 'order' THEN vol_order(random_of(60, 1, 2.5))
        WHEN 'set' THEN vol_set(named, random_of(NULL, by_column, jsonb_build_object(named[1], by_value)), decay)
        WHEN 'elem' THEN vol_elem(named, random_of(NULL, by_value), decay)
        WHEN 'hierarchy' THEN vol_hierarchy(named, random_of(NULL, by_column), decay)
        WHEN 'score' THEN vol_score(named[1]) END;
END $$;
