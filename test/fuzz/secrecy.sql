-- Checks that the reader learns nothing that tables.sql hides from it.

CREATE FUNCTION fuzz.is_reader() RETURNS boolean RETURN current_user = 'regress_fuzz_reader';

CREATE FUNCTION fuzz.assert_no_secret(shown text, place text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    ASSERT NOT fuzz.is_reader() OR strpos(shown, 'secret') = 0, format('%s shows a secret: %s', place, shown);
END $$;

-- Provenance may only name rows that the current role can read for itself.
CREATE FUNCTION fuzz.assert_readable(source regclass, row_ids tid[]) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    readable tid[];
BEGIN
    EXECUTE format('SELECT array_agg(ctid) FROM %s', source) INTO readable;
    ASSERT row_ids <@ readable, format('provenance shows hidden rows of %s', source);
EXCEPTION WHEN insufficient_privilege THEN
    ASSERT false, format('provenance shows %s, which the role cannot read', source);
END $$;

-- All that the join path tells about its relations: names, tuples and counts.
CREATE FUNCTION fuzz.join_internals(trial fuzz.trial) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    assignment volume_assignment := trial.assignment;
BEGIN
    PERFORM setval('fuzz.ticks', 1);
    RETURN concat(
        (SELECT string_agg(a::text, E'\n' ORDER BY a::text) FROM diverse_annotations(trial.query, assignment, trial.params) a),
        (SELECT string_agg(e::text, E'\n') FROM diverse_explain(trial.query, 1, assignment, trial.params, options => '{"strategy": "join"}') e
         WHERE item IN ('answers', 'tree')));
EXCEPTION WHEN OTHERS THEN
    RETURN 'error: ' || SQLERRM;
END $$;

-- No query of the reader's has other answers for this.
CREATE FUNCTION fuzz.delete_hidden_rows(schema text) RETURNS void LANGUAGE plpgsql SECURITY DEFINER AS $$
BEGIN
    EXECUTE replace($sql$ DELETE FROM @.guarded WHERE t = 'secret';
                          DELETE FROM @.hidden_notes WHERE t = 'secret';
                          DELETE FROM @_private.hidden_staff WHERE NOT shown $sql$, '@', schema);
END $$;

CREATE FUNCTION fuzz.has_secrets(trial fuzz.trial) RETURNS boolean
RETURN fuzz.is_reader() AND (trial).query ~ 'guarded|inlined|some_columns|_view';

-- The caller must roll back.
CREATE FUNCTION fuzz.check_secrecy(trial fuzz.trial) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    shown text := fuzz.join_internals(trial);
    without text;
BEGIN
    PERFORM fuzz.assert_no_secret(shown, 'the join path');
    IF shown NOT LIKE 'error:%' THEN
        ASSERT strpos(shown, 'hidden_') = 0, format('the join path shows a hidden table: %s', shown);
        PERFORM fuzz.delete_hidden_rows(trial.schema);
        without := fuzz.join_internals(trial);
        ASSERT shown = without, format(E'hidden rows change what the join path shows, from\n%s\nto\n%s', without, shown);
    END IF;
END $$;
