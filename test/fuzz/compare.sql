-- Running a trial: the plain query against each strategy.  Checks are ASSERTs,
-- which WHEN OTHERS does not catch.

-- Either picks or an error, as its SQLSTATE and message.
CREATE FUNCTION fuzz.call(trial fuzz.trial, strategy text, given jsonb DEFAULT NULL, OUT picks fuzz.pick[], OUT error text)
LANGUAGE plpgsql AS $$
DECLARE
    detail text;
    hint text;
    context text;
BEGIN
    PERFORM setval('fuzz.ticks', 1); -- they can decide the order of rows, and so ties
    picks := ARRAY(SELECT p::fuzz.pick FROM diverse_topk(trial.query, trial.k, trial.assignment::volume_assignment, trial.params,
                                                         given, jsonb_build_object('strategy', strategy)) p);
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL, hint = PG_EXCEPTION_HINT, context = PG_EXCEPTION_CONTEXT;
    error := SQLSTATE || ': ' || SQLERRM;
    PERFORM fuzz.assert_no_secret(concat_ws(' ', error, detail, hint, context), 'an error of ' || strategy);
END $$;

-- The errors that the manual allows besides the plain query's.
CREATE FUNCTION fuzz.is_join_refusal(error text) RETURNS boolean
RETURN error LIKE '0A000: cannot use the join path%';
CREATE FUNCTION fuzz.may_refuse(trial fuzz.trial, error text) RETURNS boolean
RETURN (trial).query NOT LIKE '/* taken apart */%' OR error ~ 'provenance|all the answers|every answer'
    OR (trial).query LIKE '%/* combined */%' AND error ~ 'computed from several tables|a term of score';
CREATE FUNCTION fuzz.is_provenance_refusal(error text) RETURNS boolean
RETURN error ~ '^(0A000|42501): .*provenance' OR error LIKE '42501: permission denied for table some_columns';

CREATE FUNCTION fuzz.check_same_error(trial fuzz.trial, expected text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    strategy text;
    error text;
BEGIN
    ASSERT expected ~ '^(22012|22P02|42501)', 'the grammar made a bad query: ' || expected;
    FOREACH strategy IN ARRAY '{scan, join, auto}'::text[] LOOP
        error := (fuzz.call(trial, strategy)).error;
        ASSERT error = expected
            OR strategy = 'join' AND fuzz.is_join_refusal(error)
            OR strategy <> 'scan' AND strpos(trial.query, '/* may fail */') > 0 AND expected LIKE '22%' AND coalesce(error, '22') LIKE '22%'
            OR fuzz.uses_provenance(trial) AND fuzz.is_provenance_refusal(error),
            format('%s: %s, but the plain query fails with %s', strategy, coalesce(error, 'no error'), expected);
    END LOOP;
END $$;

-- The table rows of each answer, or NULL if provenance is refused.  They come
-- from answer_provenance, which the picks of each path must then agree with.
CREATE FUNCTION fuzz.origins(trial fuzz.trial, answers jsonb[]) RETURNS jsonb[] LANGUAGE plpgsql AS $$
DECLARE
    origins jsonb[];
    strays bigint;
BEGIN
    WITH origin AS MATERIALIZED (SELECT * FROM answer_provenance(trial.query, trial.params)),
         ball AS (SELECT answer, jsonb_agg(source::oid || row_id::text) AS rows FROM origin GROUP BY answer)
    SELECT ARRAY(SELECT rows FROM unnest(answers) WITH ORDINALITY a(answer, place) LEFT JOIN ball USING (answer) ORDER BY place),
           (SELECT count(*) FROM ball WHERE answer <> ALL (answers))
    INTO origins, strays
    FROM (SELECT count(fuzz.assert_readable(source, row_ids))
          FROM (SELECT source, array_agg(DISTINCT row_id) AS row_ids FROM origin GROUP BY source) s) checked(sources)
    WHERE sources >= 0;
    ASSERT strays = 0, 'answer_provenance lists an answer that the plain query lacks';
    RETURN origins;
EXCEPTION WHEN OTHERS THEN
    PERFORM fuzz.assert_no_secret(SQLERRM, 'an error of answer_provenance');
    ASSERT fuzz.is_provenance_refusal(SQLSTATE || ': ' || SQLERRM), format('answer_provenance: %s: %s', SQLSTATE, SQLERRM);
    RETURN NULL;
END $$;

-- Given the first half of its picks, a call returns the second.
CREATE FUNCTION fuzz.check_paging(trial fuzz.trial, strategy text, picks fuzz.pick[]) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    half integer := cardinality(picks) / 2;
    page record;
BEGIN
    trial.k := trial.k - half;
    page := fuzz.call(trial, strategy, (SELECT jsonb_agg(answer ORDER BY rank) FROM unnest(picks[:half])));
    ASSERT page.picks = picks[half + 1:],
           format('%s: after %s picks come %s, not %s', strategy, half, coalesce(page.error, page.picks::text), picks[half + 1:]);
END $$;

-- Returns how far the trial got, for the statistics.
CREATE FUNCTION fuzz.compare(trial fuzz.trial) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    row_limit CONSTANT integer := 10000;
    answer_limit CONSTANT integer := 300;
    plain record;
    origins jsonb[];
    incidence fuzz.incidence;
    strategy text;
    result record;
    scanned fuzz.pick[];
    joined fuzz.pick[];
    volume float8;
BEGIN
    BEGIN
        plain := fuzz.plain(trial, row_limit);
    EXCEPTION WHEN OTHERS THEN
        -- A few picks may not need the row that fails.
        trial.k := row_limit;
        PERFORM fuzz.check_same_error(trial, SQLSTATE || ': ' || SQLERRM);
        RETURN 'same error';
    END;
    IF plain.nrows = row_limit OR cardinality(plain.answers) > answer_limit THEN
        RETURN 'too large';
    END IF;

    IF fuzz.uses_provenance(trial) THEN
        origins := fuzz.origins(trial, plain.answers);
        IF origins IS NULL THEN
            trial.k := 1;
            PERFORM fuzz.call(trial, 'scan'), fuzz.call(trial, 'join'); -- for what their errors show
            trial.assignment := '[{"kind": "pos"}]';
        END IF;
    END IF;
    incidence := fuzz.incidence(plain.answers, plain.copies, trial.assignment, origins);

    -- Judging all picks takes quadratic time.
    trial.k := coalesce(trial.k, CASE WHEN cardinality(plain.answers) * cardinality(incidence.things) < 8000
                                      THEN cardinality(plain.answers) + 1 ELSE 5 END);
    FOREACH strategy IN ARRAY '{scan, join, auto}'::text[] LOOP
        result := fuzz.call(trial, strategy);
        CONTINUE WHEN strategy = 'join' AND fuzz.is_join_refusal(result.error) AND fuzz.may_refuse(trial, result.error);
        ASSERT result.error IS NULL, format('%s: %s, but the plain query succeeds', strategy, result.error);
        CONTINUE WHEN result.picks IN (scanned, joined) AND strategy = 'auto';
        PERFORM fuzz.judge(result.picks, trial.k, incidence, strategy);
        IF strategy = 'scan' THEN
            scanned := result.picks;
        ELSIF strategy = 'join' THEN
            joined := result.picks;
        END IF;
    END LOOP;

    -- Under share, gains are not exact in binary, and a tie can be lost.
    IF trial.query LIKE '%/* no ties */' AND NOT trial.assignment @> '[{"kind": "share"}]' THEN
        ASSERT coalesce(joined = scanned, true), format('join picks %s, but scan %s', joined, scanned);
    END IF;

    -- Which path did auto take?  Ask only if its picks do not tell, and the join is not tiny.
    strategy := CASE WHEN result.picks = joined AND joined <> scanned THEN 'join' ELSE 'scan' END;
    IF joined = scanned AND plain.nrows > 500 THEN
        SELECT value INTO strategy FROM diverse_explain(trial.query, 0, trial.assignment::volume_assignment, trial.params)
        WHERE item = 'strategy';
    END IF;

    IF trial.extra = 'paging' THEN
        PERFORM fuzz.check_paging(trial, CASE WHEN joined IS NULL THEN 'scan' ELSE 'join' END, coalesce(joined, scanned));
    ELSIF trial.extra = 'volume' THEN
        volume := query_volume(trial.query, trial.assignment::volume_assignment, trial.params);
        ASSERT abs(volume - fuzz.total_volume(incidence)) < 1e-9,
               format('query_volume is %s, not %s', volume, fuzz.total_volume(incidence));
    END IF;
    IF fuzz.has_secrets(trial) THEN
        PERFORM fuzz.check_secrecy(trial);
    END IF;

    RETURN CASE WHEN plain.nrows = 0 THEN 'no answers' WHEN joined IS NULL THEN 'scan only'
                WHEN strategy = 'scan' THEN 'both paths, auto scans' ELSE 'both paths, auto joins' END;
END $$;

CREATE UNLOGGED TABLE fuzz.outcome (seed bigint, outcome text);

-- Runs a trial, undoes what it did, and notes the outcome.  Returns NULL, or a
-- report of the failure.
CREATE FUNCTION fuzz.run(seed bigint) RETURNS text LANGUAGE plpgsql SET jit = off SET plpgsql.check_asserts = on AS $$
DECLARE
    trial fuzz.trial := fuzz.trial(seed);
    outcome text;
    report text;
BEGIN
    BEGIN
        EXECUTE trial.setup;
        outcome := fuzz.compare(trial);
        RAISE SQLSTATE 'UNDO0';
    EXCEPTION
        WHEN SQLSTATE 'UNDO0' THEN NULL;
        WHEN assert_failure OR OTHERS THEN
            outcome := 'FAILED';
            report := format(E'seed %s: %s\n  setup: %s\n  query: %s\n  params: %s\n  assignment: %s',
                             seed, SQLERRM, trial.setup, trial.query, coalesce(trial.params::text, 'none'), trial.assignment);
    END;
    INSERT INTO fuzz.outcome VALUES (seed, outcome);
    RETURN report;
END $$;
