-- A virtual generated column is computed only for rows that join.  Servers
-- that have none get a view with the same formula.
\pset format unaligned
\pset tuples_only on
CREATE TABLE wanted AS SELECT generate_series(1, 2) AS id;
DO $$
BEGIN
    IF current_setting('server_version_num')::integer >= 180000 THEN
        EXECUTE 'CREATE TABLE shares (id integer, parts integer, share integer GENERATED ALWAYS AS (12 / parts) VIRTUAL)';
    ELSE
        CREATE TABLE stored (id integer, parts integer);
        CREATE VIEW shares AS SELECT *, 12 / parts AS share FROM stored;
    END IF;
END $$;
INSERT INTO shares (id, parts) VALUES (1, 3), (2, 6), (3, 0);
SELECT answer FROM unnest(ARRAY[
    'SELECT id, share FROM shares JOIN wanted USING (id)',
    'SELECT s FROM shares s JOIN wanted USING (id)',
    'SELECT id FROM shares JOIN wanted w USING (id) WHERE share > w.id'
]) WITH ORDINALITY q(query, n), diverse_topk(query, 9, options => '{"strategy": "join"}')
ORDER BY n, answer;

-- A role that may read only the column does not see its inputs.
CREATE ROLE regress_share_reader;
GRANT SELECT (id, share) ON shares TO regress_share_reader;
GRANT SELECT ON wanted TO regress_share_reader;
DELETE FROM shares WHERE parts = 0;
SET ROLE regress_share_reader;
SELECT DISTINCT jsonb_object_keys(tuple)
FROM unnest(ARRAY[vol_pos('{id}'), vol_score('total')]) assignment,
     diverse_annotations('SELECT s.id, share + w.id AS total FROM shares s, wanted w', assignment)
ORDER BY 1;
RESET ROLE;
DROP OWNED BY regress_share_reader;
DROP ROLE regress_share_reader;

-- The planner does not expect a table that has one to be lateral.
CREATE TABLE sampled AS SELECT 1 AS id;
DO $$
BEGIN
    IF current_setting('server_version_num')::integer >= 180000 THEN
        EXECUTE 'ALTER TABLE sampled ADD twice integer GENERATED ALWAYS AS (2 * id) VIRTUAL';
    END IF;
END $$;
SELECT answer FROM diverse_topk(
    'SELECT w.id, s.id AS sampled FROM wanted w JOIN wanted x USING (id)
     LEFT JOIN LATERAL (SELECT * FROM sampled TABLESAMPLE bernoulli (100 * (2 - w.id))) s ON true ORDER BY 1',
    9, options => '{"strategy": "join"}');
