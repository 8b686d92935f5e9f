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
