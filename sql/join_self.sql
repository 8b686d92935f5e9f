-- Atoms that have the same rows of a table share one scan of it.
CREATE TABLE edges (src integer, dst integer, kind integer);
CREATE TABLE more_edges () INHERITS (edges);
INSERT INTO edges VALUES (1, 2, 0), (2, 3, 1), (3, 1, 0), (3, NULL, 1), (NULL, 1, 1), (4, 5, 0);
INSERT INTO more_edges VALUES (5, 4, 1);

CREATE FUNCTION read(query text, OUT scans bigint, OUT answers bigint, OUT same boolean) LANGUAGE plpgsql AS $$
DECLARE
    picked jsonb[];
    plain jsonb[];
BEGIN
    scans := pg_stat_get_xact_numscans('edges'::regclass);
    picked := ARRAY(SELECT answer FROM diverse_topk(query, 99, options => '{"strategy": "join"}') ORDER BY 1);
    scans := pg_stat_get_xact_numscans('edges'::regclass) - scans;
    EXECUTE format('SELECT ARRAY(SELECT DISTINCT to_jsonb(q) FROM (%s) q ORDER BY 1)', query) INTO plain;
    answers := cardinality(picked);
    same := picked = plain;
END $$;

SELECT r.*, tables
FROM unnest(ARRAY[
    'edges a JOIN edges b ON b.src = a.dst',
    'edges a LEFT JOIN edges b ON b.src = a.dst',
    'edges a JOIN edges b ON b.src = a.dst JOIN edges c ON c.src = b.dst AND c.dst = a.src',
    'edges a JOIN edges b ON b.src = a.dst WHERE a.kind = 0 AND b.kind = 0',
    -- These differ in their rows, or in what is read of them.
    'edges a JOIN edges b ON b.src = a.dst WHERE a.kind = 0 AND b.kind = 1',
    'edges a JOIN ONLY edges b ON b.src = a.dst',
    'edges a JOIN edges b ON b.kind = a.dst']) tables,
    read('SELECT a.src, b.dst FROM ' || tables) r;
