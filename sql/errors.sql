-- Bad input gets a clear error, and changes nothing.
\pset format unaligned
CREATE TABLE t (id integer, "Name" text, "NAME" text, doc jsonb);
INSERT INTO t VALUES (1, 'a', 'b', '1');
CREATE VIEW locking AS SELECT id FROM t FOR SHARE;

-- The SQLSTATE, message and hint of a call.
CREATE FUNCTION fails(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    EXECUTE 'SELECT * FROM ' || call;
    RETURN 'no error';
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN format(E'%s %s\n      %s', SQLSTATE, SQLERRM, hint);
END $$;

-- Queries that are not one read
SELECT fails(format('diverse_topk(%L, 1)', query)) FROM (VALUES
    (NULL), (''), (' ; -- nothing'), ('SELECT 1; DELETE FROM t'), ('DELETE FROM t RETURNING *'),
    ('DROP TABLE t'), ('EXPLAIN SELECT 1'), ('COMMIT'), ('SELECT * INTO u FROM t'),
    ('WITH d AS (DELETE FROM t RETURNING *) TABLE d'), ('SELECT * FROM t FOR UPDATE'),
    ('SELECT (SELECT id FROM t FOR KEY SHARE)'), ('TABLE locking')) q(query);
SELECT count(*), to_regclass('u') FROM t;

-- Other arguments
SELECT fails(format('diverse_topk(%L, %s)', 'TABLE t', arguments)) FROM (VALUES
    ('NULL'), ('-1'), ('1, NULL'),
    ($$1, vol_pos('{nope}')$$), ($$1, vol_pos('{name}')$$), ($$1, vol_pos('{id,ID}')$$),
    ($$1, vol_pos(weights => '{"nope": 1}')$$), ($$1, vol_pos(weights => '{"id": 1, "ID": 2}')$$),
    ($$1, vol_pos(weights => '{"id": {"1": 1, "01": 2}}')$$),
    ($$1, vol_elem('{id}', '{"x": 1}')$$), ($$1, vol_set('{id}')$$), ($$1, 'set'$$), ($$1, vol_score('Name')$$),
    ($$1, 1e308 * vol_pos()$$),
    ($$1, params => '{1}'$$), ($$1, params => '{{1}}'$$),
    ($$1, given => '{}'$$), ($$1, given => '[1]'$$), ($$1, given => '[{"nope": 1}]'$$),
    ($$1, options => '[]'$$), ($$1, options => '{"strategy": "fast"}'$$), ($$1, options => '{"strategy": 1}'$$),
    ($$1, options => '{"until_covered": "yes"}'$$), ($$1, options => '{"max_per": 2}'$$),
    ($$1, options => '{"max_per": {"id": 1.5}}'$$), ($$1, options => '{"max_per": {"nope": 1}}'$$)) a(arguments);

-- Options of search and budget, and those that make no sense together
SELECT fails(format('diverse_topk(%L, 1, options => %L)', 'TABLE t', options)) FROM (VALUES
    ('{"until": true}'), ('{"search": "best"}'), ('{"search": null}'), ('{"max_per": {"id": 0}}'),
    ('{"search": "improve", "effort": -1}'), ('{"search": "exact", "effort": "1"}'), ('{"effort": 2}'),
    ('{"cost": "id"}'), ('{"budget": 1}'), ('{"cost": 1, "budget": 1}'), ('{"cost": "nope", "budget": 1}'),
    ('{"cost": "doc", "budget": 1}'), ('{"cost": "id", "budget": -1}'), ('{"cost": "id", "budget": "1"}'),
    ('{"cost": "id", "budget": 1e999}')) o(options);

-- A bad cost is an error even in a row that would not be picked.
SELECT fails(format($$diverse_topk('VALUES (1), (%s)', 1, options => '{"cost": "column1", "budget": 1}')$$, cost))
FROM (VALUES ('NULL'), ('-0.5'), ($$''NaN''::numeric$$), ($$''NaN''::real$$), ($$''Infinity''::float8$$)) c(cost);
SELECT fails($$diverse_topk('TABLE t', 1, given => '[{"Name": "a"}]', options => '{"cost": "id", "budget": 1}')$$);

SELECT fails(call) FROM (VALUES
    ($$diverse_topk('SELECT $2', 1, params => '{1}')$$), ($$diverse_topk('SELECT 1 AS x', 1, 'set')$$),
    ($$diverse_topk('SELECT -1 AS score', 1, 'score')$$), ($$query_volume('SELECT real ''NaN'' AS score', 'score')$$),
    ($$diverse_topk('SELECT ROW(1) AS r', 1, given => '[{"r": {"f1": 2}}]')$$),
    ($$diverse_rows(1, 'SELECT 1', 1)$$), ($$diverse_rows(NULL::t, 'SELECT id FROM t', 1)$$),
    ($$diverse_records('SELECT 1, 2', 1) AS r(a integer)$$), ($$diverse_records('SELECT 1', 1) AS r(a date)$$)) c(call);
SELECT diverse_records('SELECT 1', 1);

-- Errors of the server's keep their SQLSTATE, and say where they are.
SELECT * FROM diverse_topk('SELECT id FROM t WHERE nope = 1', 1);
\echo :LAST_ERROR_SQLSTATE
SELECT * FROM diverse_topk(E'SELECT id\nFROM t WHERE = 1', 1);
\echo :LAST_ERROR_SQLSTATE
SELECT * FROM diverse_topk('SELECT 1 / (id - 1) FROM t', 1);
\echo :LAST_ERROR_SQLSTATE
SELECT * FROM diverse_topk('SELECT * FROM t WHERE id = $1', 1, params => '{x}');
SELECT * FROM diverse_topk('TABLE t', 1, vol_pos(weights => '{"id": {"x": 2}}'));
SELECT * FROM diverse_topk('TABLE t', 1, given => '[{"id": 1}, {"id": "x"}]');
