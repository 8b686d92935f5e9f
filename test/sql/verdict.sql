-- "stops" or "reads all", provided that the picks are those of reading all.
CREATE FUNCTION verdict(query text, assignment volume_assignment, params text[] DEFAULT NULL) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    scan  CONSTANT jsonb := '{"strategy": "scan"}';
    picks text[];
    nread bigint[];
BEGIN
    FOR read_all IN 0..1 LOOP
        PERFORM set_config('voldiv.read_all', read_all::text, true);
        picks[read_all] := (SELECT array_agg(p ORDER BY rank) FROM diverse_topk(query, 7, assignment, params, options => scan) p);
        nread[read_all] := (SELECT value FROM diverse_explain(query, 7, assignment, params, options => scan) WHERE item = 'rows_read');
    END LOOP;
    RETURN CASE WHEN picks[0] IS DISTINCT FROM picks[1] THEN 'WRONG PICKS'
                WHEN nread[0] < nread[1] THEN 'stops' ELSE 'reads all' END;
END $$;
