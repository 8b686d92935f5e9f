-- From a seed to a trial, by the rules of grammar.sql.

-- For each symbol, the sum of its weights and each rule as often as it weighs.
-- It is called immutable so that a session reads the table only once.
CREATE FUNCTION fuzz.grammar() RETURNS jsonb LANGUAGE sql IMMUTABLE AS $$
    SELECT jsonb_object_agg(symbol, jsonb_build_object('total', total, 'rules', rules))
    FROM (SELECT symbol, count(*) AS total, jsonb_agg(rule ORDER BY id) AS rules
          FROM fuzz.rule, generate_series(1, weight) GROUP BY symbol) s
$$;

-- The reference is what a template has between < and >.
CREATE FUNCTION fuzz.expand(reference text, features text[], depth integer DEFAULT 0)
RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    words text[] := string_to_array(reference, '+');
    total integer := fuzz.grammar() #> ARRAY[words[1], 'total'];
    rule jsonb;
    needs text;
    rest text;
    result text := '';
    start integer;
BEGIN
    features := features || words[2:];
    depth := depth + (words[1] = 'query')::integer;
    ASSERT total > 0, format('there is no rule for <%s>', reference);
    LOOP
        rule := fuzz.grammar() #> ARRAY[words[1], 'rules', (fuzz.draw(total) - 1)::text];
        needs := rule ->> 'needs';
        EXIT WHEN needs IS NULL OR needs = ANY (features) OR needs = 'depth' AND depth < 3;
    END LOOP;

    rest := rule ->> 'template';
    LOOP
        start := regexp_instr(rest, '<[a-z]');
        EXIT WHEN start = 0;
        reference := split_part(substr(rest, start + 1), '>', 1);
        result := result || left(rest, start - 1) || fuzz.expand(reference, features, depth);
        rest := substr(rest, start + length(reference) + 2);
    END LOOP;
    RETURN result || rest;
END $$;

-- About how many tables a query joins, were its views and WITH queries written
-- out.  Its rows grow exponentially with that.
CREATE FUNCTION fuzz.size(query text) RETURNS integer
RETURN (regexp_count(query, '@\.(?!crowd)') + regexp_count(query, '_view'))
       * greatest(regexp_count(query, ' (w|fuzz.trial_view) [abc]\M'), 1) * greatest(regexp_count(query, ' z [abc]\M'), 1);

CREATE FUNCTION fuzz.expand_within(size integer, reference text, features text[]) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    LOOP
        result := fuzz.expand(reference, features);
        EXIT WHEN fuzz.size(result) <= size;
    END LOOP;
    RETURN result;
END $$;

CREATE TYPE fuzz.trial AS (
    schema text,
    has_equality boolean,
    setup text,         -- statements that end in the trial's role
    query text,
    params text[],
    assignment jsonb,   -- an array of terms
    k integer,          -- NULL for all answers
    extra text          -- which of the dearer checks to make
);

CREATE FUNCTION fuzz.uses_provenance(trial fuzz.trial) RETURNS boolean
RETURN (trial).assignment @> '[{"kind": "provenance"}]';

-- What the oracle sorts answers by, whatever the session's IntervalStyle.
CREATE FUNCTION fuzz.as_json(answer record) RETURNS jsonb LANGUAGE plpgsql STABLE SET IntervalStyle = postgres
AS 'BEGIN RETURN to_jsonb(answer); END';

-- The query, with its rows in an order that no plan has a say in.
CREATE FUNCTION fuzz.in_total_order(trial fuzz.trial) RETURNS text
RETURN format('SELECT * FROM (SELECT %s * FROM (%s) q) answer ORDER BY fuzz.as_json(answer)',
              CASE WHEN (trial).has_equality THEN 'DISTINCT' END, (trial).query);

CREATE FUNCTION fuzz.trial(seed bigint) RETURNS fuzz.trial LANGUAGE plpgsql AS $$
DECLARE
    names text[] := ARRAY(SELECT name FROM fuzz.type ORDER BY name COLLATE "C");
    type_name text;
    features text[];
    trial fuzz.trial;
BEGIN
    PERFORM fuzz.start_from(seed);
    type_name := fuzz.one_of(names);
    SELECT t.features INTO features FROM fuzz.type t WHERE name = type_name;
    trial.schema := 'fuzz_' || type_name;
    trial.has_equality := 'equality' = ANY (features);

    trial.assignment := fuzz.expand('assignment', features);
    IF NOT fuzz.uses_provenance(trial) THEN
        features := features || '{fallible}';
    END IF;

    trial.setup := format('%s SET LOCAL ROLE %s;', fuzz.expand('setting', features), fuzz.expand('role', features));
    IF fuzz.draw(10) = 1 THEN
        trial.setup := format('CREATE VIEW fuzz.trial_view %s AS %s; GRANT SELECT ON fuzz.trial_view TO PUBLIC; '
                              'ALTER VIEW fuzz.trial_view OWNER TO regress_fuzz_owner; %s',
                              fuzz.expand('view_options', features),
                              replace(fuzz.expand_within(3, 'query', features), '@', trial.schema), trial.setup);
        features := features || '{view}';
    END IF;

    trial.query := replace(fuzz.expand_within(8, 'statement+direct', features), '@', trial.schema);
    IF trial.assignment @> '[{"kind": "order"}]' THEN
        trial.query := fuzz.in_total_order(trial);
    END IF;
    trial.params := CASE WHEN strpos(trial.query, '$1') > 0 THEN '{2}'::text[] END;
    trial.k := CASE WHEN fuzz.draw(4) = 1 THEN fuzz.draw(6) END;
    trial.extra := fuzz.one_of('{paging, volume, NULL, NULL, NULL, NULL}');
    RETURN trial;
END $$;
