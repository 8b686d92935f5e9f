-- Seeded mutations of all that is parsed.  Each must be accepted or get an
-- ordinary error, and what is accepted must hold together.  Mutated aggregate
-- states are in volume_parallel.sql.
\pset format unaligned
\set ECHO none
\i test/sql/oracle.sql
\i test/sql/mutate.sql
\set ECHO all
SET jit = off;

-- A mutated factor can make a term too small to matter.
SET client_min_messages = error;
SELECT setseed(0.125);

CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE TYPE pair AS (n integer, s text);
CREATE DOMAIN positive AS integer CHECK (VALUE > 0);
CREATE TABLE t AS
SELECT n::positive AS id, n % 3 AS k, 's' || n % 4 AS s, n / 4.0 AS x, (n * n % 7)::float8 AS y, ARRAY[n % 2, n % 5] AS tags,
       (enum_range(NULL::mood))[n % 3] AS mood, (n % 2, 'é')::pair AS pair, jsonb_build_array(n % 3, 'a') AS doc,
       json_build_object('n', n % 2) AS raw, date '2020-01-01' + n % 3 AS day, point(n, n % 2) AS at
FROM generate_series(1, 6) n;
CREATE TABLE u AS SELECT n % 3 AS k, n AS v FROM generate_series(1, 4) n;
CREATE VIEW tu AS SELECT * FROM t JOIN u USING (k);
ANALYZE t, u;

-- Runs a check on each input.  It returns whether all was well, or fails.
CREATE FUNCTION outcome(checker regproc, input anyelement) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    well boolean;
BEGIN
    EXECUTE format('SELECT %s($1)', checker) INTO well USING input;
    RETURN CASE WHEN well THEN 'accepted' ELSE 'wrong: ' || input::text END;
EXCEPTION WHEN data_exception OR syntax_error_or_access_rule_violation OR feature_not_supported
            OR check_violation OR program_limit_exceeded OR protocol_violation THEN
    RETURN 'refused';
WHEN OTHERS THEN
    RETURN format('%s %s: %s', SQLSTATE, SQLERRM, input);
END $$;
CREATE TABLE outcomes (outcome text);
CREATE VIEW summary AS SELECT outcome, count(*) >= 50 AS often FROM outcomes GROUP BY 1 ORDER BY 1;

-- The text form
CREATE TABLE assignments AS SELECT unnest(ARRAY[
    'pos', 'elem', 'provenance', vol_pos('{k,s}', '{"k": 2, "s": {"s1": 0.5}}', 0.25),
    vol_elem('{k,v}', '{"1": 3}') + vol_set('{tags,doc}', '{"tags": {"1": 2}}', 0.5),
    2 * vol_hierarchy('{mood,day}', '{"day": 3}') + vol_score('x'), vol_provenance('{"t": 2, "u": 0}'),
    vol_ball('{x,y}', 1.5, true), vol_gaussian('{y}', 2) + vol_gaussian('{at,x}', 2, samples => 16)]) AS assignment;

CREATE FUNCTION round_trips(a volume_assignment) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    RETURN a::text::volume_assignment::text = a::text AND (1 * a)::text = a::text
       AND volume_assignment_send(a) = '\x01' || convert_to(a::text, 'UTF8');
EXCEPTION WHEN OTHERS THEN
    RETURN false;
END $$;
CREATE FUNCTION check_text(input text) RETURNS boolean RETURN round_trips(input);
INSERT INTO outcomes
SELECT outcome('check_text', mutated_text(assignment::text)) FROM assignments, generate_series(1, 500);
TABLE summary;

-- Binary input comes in through COPY, here of a file with one field.
\getenv folder PG_ABS_BUILDDIR
SELECT set_config('regress.file', :'folder' || '/results/mutations.copy', false) AS file \gset
CREATE TABLE received (assignment volume_assignment);
CREATE FUNCTION check_binary(input bytea) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    file text := current_setting('regress.file');
BEGIN
    DELETE FROM received;
    EXECUTE format('COPY (SELECT %L::bytea) TO %L (FORMAT binary)', input, file);
    EXECUTE format('COPY received FROM %L (FORMAT binary)', file);
    RETURN (SELECT round_trips(assignment) AND assignment::text = convert_from(substr(input, 2), 'UTF8')::volume_assignment::text
            FROM received);
END $$;
TRUNCATE outcomes;
INSERT INTO outcomes
SELECT outcome('check_binary', mutated_bytes(volume_assignment_send(assignment))) FROM assignments, generate_series(1, 200)
UNION ALL SELECT outcome('check_binary', input) FROM unnest('{"", \\x01, \\x0100, \\x02706f73}'::bytea[]) input;
TABLE summary;

-- An assignment that is accepted gives all answers the same volume in every way.
-- A sampled geometric volume is the same within its error, which few samples widen.
CREATE FUNCTION tolerance(a volume_assignment) RETURNS numeric
RETURN CASE WHEN a::text !~ 'gaussian|ball' THEN 1e-9 WHEN a::text ~ '"samples"' THEN 0.1 ELSE 0.02 END;
CREATE FUNCTION check_assignment(input jsonb) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    a volume_assignment := input;
    whole float8;
BEGIN
    IF NOT round_trips(a) OR a::text ~ '"samples": \d{4}' THEN
        RETURN round_trips(a);
    END IF;
    whole := query_volume('TABLE tu', a);
    RETURN whole < 'Infinity'
           AND bool_and(picks = 8 AND abs(picked::text::numeric - whole::text::numeric) <= tolerance(a) * whole::text::numeric)
    FROM unnest('{scan,join}'::text[]) strategy,
         LATERAL (SELECT count(*) AS picks, max(volume) AS picked
                  FROM diverse_topk('TABLE tu', 99, a, options => jsonb_build_object('strategy', strategy))) t;
END $$;
TRUNCATE outcomes;
INSERT INTO outcomes
SELECT outcome('check_assignment', mutated_json(assignment::text::jsonb))
FROM assignments, generate_series(1, 300) WHERE assignment::text ~ '"';
TABLE summary;

-- Weights, whose keys are read as the types of the columns
TRUNCATE outcomes;
INSERT INTO outcomes
SELECT outcome('check_assignment', jsonb_build_object('kind', kind, 'weights', mutated_json(weights::jsonb)) || rest::jsonb)
FROM (VALUES
    ('pos', '{"id": {"1": 2}, "x": {"0.25": 3}, "mood": {"sad": 2}, "day": {"2020-01-02": 0}, "v": 4}', '{}'),
    ('pos', '{"pair": {"(1,é)": 2}, "tags": {"{1,1}": 2}, "doc": {"[1, \"a\"]": 2}, "at": {"(1,1)": 2}}', '{"decay": 0.5}'),
    ('set', '{"tags": {"0": 2, "4": 0.5}, "doc": {"a": 3, "1": 2}}', '{}'),
    ('elem', '{"1": 2, "s1": 3, "glad": 0.5}', '{}'),
    ('elem', '{"1": 2, "0.5": 3}', '{"columns": ["k", "x", "v"]}'),
    ('hierarchy', '{"k": 2, "v": 0.5}', '{"columns": ["k", "s", "v"]}'),
    ('provenance', '{"t": 2, "public.u": 3}', '{}')) w(kind, weights, rest),
    generate_series(1, 200);
TABLE summary;

-- Options: no answer comes twice, the bound is no less than the volume, and
-- nothing is picked only if no answer fits the budget.
CREATE FUNCTION check_options(options jsonb) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    report jsonb;
    any_fits boolean := true;
BEGIN
    IF options @? '$.effort ? (@ > 0.001)' OR options ? 'search' AND NOT options ? 'effort' THEN
        options := options || '{"effort": 0.001}';
    END IF;
    SELECT jsonb_object_agg(item, value) INTO report FROM diverse_explain('TABLE tu', 3, options => options);
    IF options ->> 'budget' IS NOT NULL THEN
        SELECT bool_or(value::numeric <= (options ->> 'budget')::numeric) INTO any_fits
        FROM tu, jsonb_each_text(to_jsonb(tu)) WHERE key = lower(options ->> 'cost');
    END IF;
    RETURN count(DISTINCT answer) = count(*) AND count(*) = (report ->> 'picked')::integer AND (count(*) > 0) = any_fits
           AND coalesce(max(volume), 0) <= (report ->> 'upper_bound')::float8
    FROM diverse_topk('TABLE tu', 3, options => options);
END $$;
TRUNCATE outcomes;
INSERT INTO outcomes
SELECT outcome('check_options', mutated_json(options::jsonb))
FROM (VALUES ('{"strategy": "join", "until_covered": true, "max_per": {"k": 1, "s": 2}}'),
             ('{"search": "improve", "effort": 0.001, "max_per": {"pair": 2}}'),
             ('{"search": "exact", "effort": 0, "cost": "x", "budget": 1.75}'),
             ('{"strategy": "scan", "cost": "y", "budget": 4}')) o(options),
     generate_series(1, 400);
TABLE summary;

-- Given answers: what comes back is the rest, each once, and the paths agree.
CREATE FUNCTION check_given(given jsonb) RETURNS boolean LANGUAGE plpgsql AS $$
BEGIN
    RETURN count(DISTINCT (answers, volume)) = 1 AND bool_and(fresh IS TRUE)
    FROM unnest('{scan,join}'::text[]) strategy,
         LATERAL (SELECT array_agg(answer ORDER BY answer) AS answers, max(volume) AS volume,
                         count(DISTINCT answer) = count(*) AND count(*) >= 8 - jsonb_array_length(given)
                         AND bool_and(answer NOT IN (SELECT jsonb_array_elements(given))) AS fresh
                  FROM diverse_topk('TABLE tu', 99, vol_pos() + vol_set('{tags,doc}') + vol_provenance(), NULL, given,
                                    jsonb_build_object('strategy', strategy))) t
    WHERE query_volume('TABLE tu', vol_elem() + vol_score('x') + vol_ball('{at}'), answers => given) >= 0;
END $$;
TRUNCATE outcomes;
INSERT INTO outcomes
SELECT outcome('check_given', mutated_json(given))
FROM (SELECT jsonb_agg(answer) AS given FROM diverse_topk('TABLE tu', 2)) g, generate_series(1, 1000);
TABLE summary;
