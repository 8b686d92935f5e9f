-- Random tables r1, r2 and r3, and random conjunctive queries over them.

CREATE TABLE r1 (a integer, b bigint, c integer, tags integer[]);
CREATE TABLE r2 (LIKE r1);
CREATE TABLE r3 (LIKE r1) PARTITION BY LIST (a);
CREATE TABLE r3_low PARTITION OF r3 FOR VALUES IN (1);
CREATE TABLE r3_high PARTITION OF r3 DEFAULT;

-- Few values, so that rows repeat and answers have many derivations.
CREATE FUNCTION random_tables(least_rows integer, most_rows integer, spread integer)
RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    TRUNCATE r1, r2, r3;
    FOR i IN 1 .. 3 LOOP
        EXECUTE format($sql$
            INSERT INTO r%s
            SELECT CASE WHEN random() < 0.9 THEN random_int(1, $2) END, random_int(1, $2),
                   CASE WHEN random() < 0.9 THEN random_int(1, $2 + 1) END,
                   CASE WHEN random() < 0.9 THEN ARRAY[random_int(1, 3), random_int(1, 3)] END
            FROM generate_series(1, $1) $sql$, i) USING random_int(least_rows, most_rows), spread;
    END LOOP;
END $$;

CREATE FUNCTION random_column(atom integer) RETURNS text
LANGUAGE sql AS $$ SELECT format('t%s.%s', atom, random_of('a'::text, 'b', 'c')) $$;

-- "derivations" is the query as oracle_load() wants it for provenance.
CREATE FUNCTION random_query(natoms integer, cycles integer, conditions integer,
                             OUT query text, OUT derivations text, OUT columns text[])
LANGUAGE plpgsql AS $$
DECLARE
    items text[];
    origins text[];
    quals text[] := '{true}';
    keys text[] := '{}';
    targets text[];
    other integer;
    rest text;
BEGIN
    FOR i IN 1 .. natoms LOOP
        items := items || format('r%s t%s', random_int(1, 3), i);
        origins := origins || format('t%1$s.tableoid::regclass::text || t%1$s.ctid', i);
        IF random() < 0.1 THEN
            quals := quals || (random_column(i) || ' <> 2');
        END IF;
    END LOOP;

    -- A tree, now and then with a cross join or a key of two columns
    FOR i IN 2 .. CASE cycles WHEN 0 THEN natoms ELSE 0 END LOOP
        other := random_int(1, i - 1);
        FOR j IN 1 .. random_of(0, 1, 1, 1, 1, 1, 1, 2) LOOP
            keys := keys || (random_column(i) || CASE WHEN random() < 0.1 THEN ' % 2 + 1' ELSE '' END);
            quals := quals || format('%s = %s', keys[cardinality(keys)], random_column(other));
        END LOOP;
    END LOOP;

    -- Or a ring, with chords
    FOR i IN 1 .. CASE cycles WHEN 0 THEN 0 ELSE natoms + cycles - 1 END LOOP
        keys := keys || CASE WHEN i <= natoms THEN format('t%s.b', i)
                             ELSE format('t%s.c', random_int(1, natoms)) END;
        quals := quals || format('%s = %s', keys[i], CASE WHEN i <= natoms THEN format('t%s.a', i % natoms + 1)
                                                          ELSE random_column(random_int(1, natoms)) END);
    END LOOP;

    FOR i IN 1 .. conditions LOOP
        other := random_int(2, natoms);
        keys := keys || random_column(other) || random_column(random_int(1, other - 1));
        quals := quals || concat_ws(' ', keys[cardinality(keys) - 1],
                                    random_of('<>'::text, '<', '>=', 'IS DISTINCT FROM'), keys[cardinality(keys)]);
    END LOOP;
    IF random() < 0.15 THEN
        quals := quals || format(
            random_of('%s IN (SELECT b FROM r2 WHERE c > 1)'::text,
                      'EXISTS (SELECT FROM r1 x JOIN r2 y USING (c) WHERE x.a = %s)'),
            random_column(random_int(1, natoms)));
    END IF;

    -- With every key in the answer, the query is free-connex.
    targets := CASE WHEN random() < 0.5 THEN keys ELSE '{}' END;
    FOR i IN 1 .. random_int(2, 5) LOOP
        targets := targets || (random_column(random_int(1, natoms))
                               || random_of(''::text, '', '', '', ' / 2'));
    END LOOP;
    IF random() < 0.1 THEN
        targets := targets || '2'::text;
    END IF;
    SELECT array_agg('o' || n), string_agg(format('%s AS o%s', target, n), ', ')
    INTO columns, query FROM unnest(targets) WITH ORDINALITY t(target, n);
    IF random() < 0.3 THEN
        query := query || format(', t%s.tags', random_int(1, natoms));
    END IF;

    rest := format('FROM %s WHERE %s', array_to_string(items, ', '), array_to_string(quals, ' AND '));
    derivations := format('SELECT %s, ARRAY[%s] AS origins %s', query, array_to_string(origins, ', '), rest);
    query := format('SELECT %s%s %s', random_of(''::text, '', 'DISTINCT '), query, rest);
    IF random() < 0.2 THEN
        query := format(random_of('SELECT * FROM (%s) s'::text, 'WITH s AS (%s) TABLE s'), query);
    END IF;
END $$;

CREATE FUNCTION random_assignment(query text, columns text[], VARIADIC kinds text[])
RETURNS volume_assignment LANGUAGE plpgsql AS $$
DECLARE
    assignment volume_assignment;
    term volume_assignment;
    kind text;
BEGIN
    FOR i IN 1 .. random_of(1, 1, 1, 2, 3) LOOP
        kind := kinds[random_int(1, cardinality(kinds))];
        term := CASE kind
            WHEN 'provenance' THEN vol_provenance(
                CASE WHEN query LIKE '%r1 t%' AND random() < 0.5
                     THEN jsonb_build_object('r1', random_of(0, 0.1, 3)) END)
            WHEN 'set' THEN CASE WHEN query LIKE '%.tags%' THEN random_term(kind, '{tags}') ELSE 'pos' END
            ELSE random_term(kind, columns) END;
        -- Sums of tenths are not exact in binary.
        assignment := coalesce(assignment + random_of(1, 0.1) * term, term);
    END LOOP;
    RETURN assignment;
END $$;
