-- The plain query's answers, and a judge of picks among them.  It does the job
-- of test/sql/oracle.sql in arrays instead of tables, for speed.

-- The number of rows, the distinct answers in order, and the copies of each.
-- It stops after row_limit rows.
-- MATERIALIZED keeps the plan that the query has on its own.
CREATE FUNCTION fuzz.plain(trial fuzz.trial, row_limit integer, OUT nrows integer, OUT answers jsonb[], OUT copies bigint[])
LANGUAGE plpgsql SET IntervalStyle = postgres AS $$
BEGIN
    EXECUTE format($sql$
        WITH plain AS MATERIALIZED (%s)
        SELECT (SELECT count(*) FROM (SELECT FROM plain LIMIT %2$s) r),
               coalesce(array_agg(object ORDER BY object), '{}'), array_agg(count ORDER BY object)
        FROM (SELECT to_jsonb(answer) AS object, count(*)
              FROM (SELECT %3$s * FROM (TABLE plain LIMIT %2$s) r) answer GROUP BY 1) answers
        $sql$, trial.query, row_limit, CASE WHEN trial.has_equality THEN 'DISTINCT' END)
    INTO nrows, answers, copies USING trial.params[1];
END $$;

-- What an answer covers under one term.  Origins are its table rows.
CREATE FUNCTION fuzz.ball(answer jsonb, term jsonb, origins jsonb, rows_before bigint, OUT things jsonb[], OUT weights float8[])
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    kind text := term ->> 'kind';
    members jsonb := CASE kind WHEN 'provenance' THEN origins WHEN 'set' THEN answer -> (term -> 'columns' ->> 0) END;
    names jsonb := coalesce(term -> 'columns', jsonb_path_query_array(answer, '$.keyvalue().key'));
    name text;
    thing jsonb;
    prefix jsonb := '[]';
BEGIN
    CASE kind
    WHEN 'score' THEN
        things := ARRAY[answer];
        weights := ARRAY[coalesce((answer ->> (term ->> 'score'))::float8, 0)];
    WHEN 'order' THEN
        things := ARRAY[answer];
        weights := ARRAY[(term -> 'half')::float8 / ((term -> 'half')::float8 + rows_before)];
    WHEN 'set', 'provenance' THEN
        things := ARRAY(SELECT DISTINCT m FROM jsonb_array_elements(nullif(members, 'null')) m WHERE m <> 'null');
        weights := array_fill(1, ARRAY[cardinality(things)]);
    WHEN 'pos', 'share', 'elem', 'hierarchy' THEN
        FOR i IN 0..jsonb_array_length(names) - 1 LOOP
            name := names ->> i;
            thing := answer -> name;
            EXIT WHEN thing = 'null' AND kind = 'hierarchy';
            CONTINUE WHEN thing = 'null' OR kind = 'elem' AND thing = ANY (things);
            IF kind IN ('pos', 'share') THEN
                thing := jsonb_build_array(name, thing);
            ELSIF kind = 'hierarchy' THEN
                prefix := prefix || jsonb_build_array(thing);
                thing := prefix;
            END IF;
            things := array_append(things, thing);
            weights := weights || coalesce((term -> 'weights' -> name)::float8, 1);
        END LOOP;
    END CASE;
END $$;

-- Answer holders[i] covers thing things[i].  Weights and decays are by thing;
-- under share the decay is NULL.
CREATE TYPE fuzz.incidence AS (answers jsonb[], holders integer[], things integer[], weights float8[], decays float8[]);

-- Origins has an element for each answer, or is NULL.
CREATE FUNCTION fuzz.incidence(answers jsonb[], copies bigint[], assignment jsonb, origins jsonb[])
RETURNS fuzz.incidence LANGUAGE plpgsql AS $$
DECLARE
    term jsonb;
    ball record;
    known jsonb[];
    earlier integer;
    place integer;
    rows_before bigint;
    holders integer[] := '{}';
    things integer[] := '{}';
    weights float8[] := '{}';
    decays float8[] := '{}';
BEGIN
    FOR t IN 0..jsonb_array_length(assignment) - 1 LOOP
        term := assignment -> t;
        known := '{}';
        rows_before := 0;
        earlier := cardinality(weights);
        FOR a IN 1..cardinality(answers) LOOP
            ball := fuzz.ball(answers[a], term, origins[a], rows_before);
            rows_before := rows_before + copies[a];
            FOR i IN 1..coalesce(cardinality(ball.things), 0) LOOP
                place := array_position(known, ball.things[i]);
                IF place IS NULL THEN
                    known := array_append(known, ball.things[i]);
                    place := cardinality(known);
                    weights := weights || ball.weights[i] * coalesce((term -> 'factor')::float8, 1);
                    decays := array_append(decays, CASE WHEN term ->> 'kind' <> 'share' THEN coalesce((term -> 'decay')::float8, 0) END);
                END IF;
                holders := array_append(holders, a);
                things := array_append(things, earlier + place);
            END LOOP;
        END LOOP;
    END LOOP;
    RETURN (answers, holders, things, weights, decays);
END $$;

CREATE FUNCTION fuzz.total_volume(incidence fuzz.incidence) RETURNS float8 LANGUAGE plpgsql AS $$
BEGIN
    RETURN (SELECT coalesce(sum(weight * coalesce((1 - decay ^ times) / (1 - decay),
                                                  (SELECT sum(1::float8 / (2 * j - 1)) FROM generate_series(1, times) j))), 0)
            FROM (SELECT incidence.weights[thing] AS weight, incidence.decays[thing] AS decay, count(*) AS times
                  FROM unnest(incidence.things) thing GROUP BY thing) t);
END $$;

CREATE TYPE fuzz.pick AS (rank integer, gain float8, volume float8, answer jsonb);

-- Asserts that the picks are min(k, answers) answers, each of greatest gain.
CREATE FUNCTION fuzz.judge(picks fuzz.pick[], k integer, incidence fuzz.incidence, strategy text)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    answers jsonb[] := incidence.answers;
    holders integer[] := incidence.holders;
    things integer[] := incidence.things;
    worth float8[] := incidence.weights;
    unpicked float8[] := array_fill(0, ARRAY[cardinality(answers)]); -- or -Infinity
    times integer[] := array_fill(0, ARRAY[cardinality(worth)]);
    thing integer;
    gains float8[];
    first_round boolean := true;
    volume float8 := 0;
    pick fuzz.pick;
    mine integer;
BEGIN
    ASSERT cardinality(picks) = least(k, cardinality(answers)),
           format('%s: %s picks for k = %s of %s answers', strategy, cardinality(picks), k, cardinality(answers));
    FOREACH pick IN ARRAY picks LOOP
        mine := array_position(answers, pick.answer);
        ASSERT unpicked[mine] = 0, format('%s: %s is not a remaining answer', strategy, pick);

        FOR attempt IN 1..2 LOOP
            gains := unpicked;
            FOR i IN 1..cardinality(things) LOOP
                gains[holders[i]] := gains[holders[i]] + worth[things[i]];
            END LOOP;
            EXIT WHEN 0 < ANY (gains);
            worth := incidence.weights;
            times := array_fill(0, ARRAY[cardinality(worth)]);
            first_round := false;
        END LOOP;
        ASSERT gains[mine] * (1 + 1e-11) >= ALL (gains),
               format('%s: %s gains %s, but another answer %s', strategy, pick, gains[mine], (SELECT max(g) FROM unnest(gains) g));

        volume := volume + gains[mine] * first_round::integer;
        ASSERT abs(pick.gain - gains[mine] * first_round::integer) < 1e-9 AND abs(pick.volume - volume) < 1e-9,
               format('%s: %s should reach a volume of %s', strategy, pick, volume);

        unpicked[mine] := '-Infinity';
        FOREACH mine IN ARRAY array_positions(holders, mine) LOOP
            thing := things[mine];
            times[thing] := times[thing] + 1;
            worth[thing] := coalesce(worth[thing] * incidence.decays[thing], incidence.weights[thing] / (2 * times[thing] + 1));
        END LOOP;
    END LOOP;
END $$;
