-- Picks that no plan has a say in, to compare between servers.

-- A trial's picks when its rows come in a total order, as their places among the
-- answers: whether 1.0 or 1.00 stands for both is up to the plan.  NULL where the
-- query can fail.
CREATE FUNCTION fuzz.picks_in_order(seed bigint) RETURNS text LANGUAGE plpgsql SET jit = off AS $$
DECLARE
    trial fuzz.trial := fuzz.trial(seed);
    plain record;
    result record;
    picks text;
BEGIN
    IF strpos(trial.query, '/* may fail */') > 0 THEN
        RETURN NULL;
    END IF;
    EXECUTE trial.setup;
    plain := fuzz.plain(trial, 20000);
    IF plain.nrows < 20000 THEN
        trial.query := fuzz.in_total_order(trial);
        trial.k := coalesce(trial.k, 10);
        result := fuzz.call(trial, 'auto');
        IF NOT fuzz.uses_provenance(trial) THEN
            PERFORM fuzz.judge(result.picks, trial.k, fuzz.incidence(plain.answers, plain.copies, trial.assignment, NULL), 'in order');
        END IF;
        picks := (SELECT string_agg(array_position(plain.answers, answer) || ':' || gain, ' ' ORDER BY rank) FROM unnest(result.picks));
    END IF;
    RAISE SQLSTATE 'UNDO0';
EXCEPTION WHEN SQLSTATE 'UNDO0' OR data_exception OR insufficient_privilege THEN
    RETURN picks;
END $$;
