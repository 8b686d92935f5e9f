-- One random change to bytes, to text or to JSON.  Needs oracle.sql.

CREATE FUNCTION mutated_bytes(input bytea) RETURNS bytea LANGUAGE plpgsql AS $$
DECLARE
    at integer := random_int(0, length(input) - 1);
BEGIN
    RETURN CASE random_int(1, 5)
        WHEN 1 THEN substr(input, 1, at)
        WHEN 2 THEN substr(input, 1, at) || substr(input, at + 2)
        WHEN 3 THEN substr(input, 1, at) || int4send(random_of(-1, 0, 2147483647)) || substr(input, at + 1)
        ELSE set_byte(input, at, get_byte(input, at) # (1 << random_int(0, 7))) END;
END $$;

CREATE FUNCTION mutated_text(input text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    at integer := random_int(0, length(input));
BEGIN
    RETURN left(input, at)
        || random_of('', ' ', '"', ',', ':', '[', ']', '{', '}', '\', '\u0000', '\ud800', '-', '.', '0', '9', 'e308',
                     'e-330', 'e999999', 'null', 'é', '%s%n', substr(input, random_int(1, length(input)), 12))
        || substr(input, at + random_of(1, 1, 2, 5, 1000));
END $$;

-- Values at the edges of their types, and words that mean something somewhere
CREATE FUNCTION odd_json() RETURNS jsonb LANGUAGE sql AS $$
    SELECT '[null, true, false, [], {}, [[]], [null], [1, [2]], [[1, 2], [3, 4]], {"": {}}, {"n": "x"}, ["k", "k"], ["x"], ["at", "tags"],
             0, -0.0, 1, 2, -1, 0.5, 0.9999999999999999, 0.99999999999999999999, 5e-324, 1e-400, 1e-160, 1e160, 1e308, 1e400,
             2147483647, 2147483648, 9223372036854775808,
             "", " ", "1", "NaN", "Infinity", "%s%n", "é", "(", "{", "a.b.c.d", "\"",
             "id", "k", "K", "s", "x", "y", "v", "tags", "mood", "pair", "doc", "raw", "day", "at", "t", "u", "tu",
             "kind", "factor", "columns", "weights", "decay", "radius", "width", "unit", "samples",
             "pos", "elem", "set", "hierarchy", "provenance", "ball", "gaussian", "score",
             "auto", "scan", "join", "greedy", "improve", "exact"]'::jsonb
$$;

CREATE FUNCTION any_member(list jsonb) RETURNS jsonb RETURN list -> random_int(0, jsonb_array_length(list) - 1);

-- Replaces, drops, renames or repeats one part.  A number often stays a number.
CREATE FUNCTION mutated_json(input jsonb) RETURNS jsonb LANGUAGE plpgsql AS $$
DECLARE
    how integer := random_int(1, 12);
    key text;
    at integer;
BEGIN
    IF how > 1 AND jsonb_typeof(input) = 'object' AND input <> '{}' THEN
        key := any_member(jsonb_path_query_array(input, '$.keyvalue().key')) #>> '{}';
        RETURN CASE how
            WHEN 2 THEN input - key
            WHEN 3 THEN input - key || jsonb_build_object(mutated_text(key), input -> key)
            WHEN 4 THEN input || jsonb_build_object(coalesce(any_member(odd_json()) #>> '{}', ''), input -> key)
            ELSE jsonb_set(input, ARRAY[key], mutated_json(input -> key)) END;
    ELSIF how > 1 AND jsonb_typeof(input) = 'array' AND input <> '[]' THEN
        at := random_int(0, jsonb_array_length(input) - 1);
        RETURN CASE how
            WHEN 2 THEN input - at
            WHEN 3 THEN input || jsonb_build_array(input -> at)
            ELSE jsonb_set(input, ARRAY[at::text], mutated_json(input -> at)) END;
    ELSIF how > 4 AND jsonb_typeof(input) = 'number' THEN
        RETURN any_member(jsonb_path_query_array(odd_json(), 'strict $[*] ? (@.type() == "number")'));
    ELSIF how > 9 AND jsonb_typeof(input) = 'string' THEN
        RETURN to_jsonb(mutated_text(input #>> '{}'));
    END IF;
    RETURN any_member(odd_json());
END $$;
