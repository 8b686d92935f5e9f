-- The scan path as the judge of the join path, where ORDER BY leaves no choice.
-- Needs oracle.sql and random_join.sql.

CREATE FUNCTION picks_of(query text, k integer, assignment volume_assignment, options jsonb, given jsonb DEFAULT NULL)
RETURNS jsonb LANGUAGE sql AS $$
    SELECT coalesce(jsonb_agg(to_jsonb(t) ORDER BY rank), '[]')
    FROM diverse_topk(query, k, assignment, options => options, given => given) t
$$;

-- A second page continues the first.  Returns the number of picks, or raises.
CREATE FUNCTION check_pages(query text, k integer, assignment volume_assignment, options jsonb)
RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    picks jsonb := picks_of(query, k, assignment, options);
    split integer := random_int(0, jsonb_array_length(picks));
    page jsonb := picks_of(query, split, assignment, options);
BEGIN
    ASSERT page || picks_of(query, k - split, assignment, options, jsonb_path_query_array(page, '$[*].answer')) = picks,
           format('%s under %s, %s: the page after %s picks differs', query, assignment, options, split);
    RETURN jsonb_array_length(picks);
END $$;

-- Both paths make the same picks.  Returns their number, or raises.
CREATE FUNCTION check_same_picks(query text, k integer, assignment volume_assignment, options jsonb DEFAULT '{}')
RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    joined jsonb := picks_of(query, k, assignment, options || '{"strategy": "join"}');
    scanned jsonb := picks_of(query, k, assignment, options || '{"strategy": "scan"}');
BEGIN
    ASSERT joined::text = scanned::text,
           format(E'%s under %s, %s:\njoin %s\nscan %s', query, assignment, options, joined, scanned);
    RETURN check_pages(query, k, assignment, options || '{"strategy": "join"}');
END $$;

-- With weights that are exact in binary, both paths see the same ties.
CREATE FUNCTION dyadic_assignment(query text, columns text[], kinds text[])
RETURNS volume_assignment LANGUAGE plpgsql AS $$
DECLARE
    assignment volume_assignment;
BEGIN
    LOOP
        assignment := random_assignment(query, columns, VARIADIC kinds);
        EXIT WHEN assignment::text !~ '0\.(1|2\M|05)';
    END LOOP;
    RETURN assignment;
END $$;

CREATE FUNCTION random_options() RETURNS jsonb LANGUAGE sql AS $$
    SELECT random_of('{}'::jsonb, '{}', '{}', jsonb_build_object('max_per', jsonb_build_object('o1', random_int(1, 4))))
$$;

CREATE FUNCTION random_direction() RETURNS text LANGUAGE sql AS $$
    SELECT random_of(''::text, '', ' DESC', ' NULLS FIRST', ' DESC NULLS LAST')
$$;

-- Every column of a random_query(), in a random order.
CREATE FUNCTION total_order(query text, columns text[]) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(name || random_direction(), ', ' ORDER BY random())
    FROM unnest(CASE WHEN query LIKE '%.tags%' THEN columns || '{tags}' ELSE columns END) name
$$;
