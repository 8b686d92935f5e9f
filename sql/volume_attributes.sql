-- The multi-attribute form of a volume.
\pset format unaligned
\set ECHO none
\i test/sql/error_of.sql
\set ECHO all

CREATE TABLE d3 (x text, y text);
INSERT INTO d3 VALUES ('a', 'b'), ('a', 'c'), ('a', 'b');
SELECT * FROM volume_attributes('TABLE d3', 'elem');

-- Things with the same holders merge, across terms too; what weighs nothing is left out.
SELECT * FROM volume_attributes('SELECT *, length(y) AS s FROM d3 WHERE x = $1',
                                vol_pos('{x,y}', '{"x": 0, "y": {"c": 3}}') + 0.5 * vol_score('s'), '{a}');

-- With decay, each answer alone is still worth 1, and the two 1.25.
SELECT * FROM volume_attributes('TABLE d3', vol_pos('{x}', decay => 0.25));

SELECT * FROM volume_attributes('SELECT * FROM d3 WHERE false');
SELECT * FROM volume_attributes('SELECT NULL::integer');

SELECT error_of(format('SELECT * FROM volume_attributes(%s)', arguments)) FROM (VALUES
    ($$NULL$$), ($$'TABLE d3', NULL$$), ($$'DELETE FROM d3 RETURNING *'$$),
    ($$'SELECT 1', vol_pos() + vol_ball()$$),
    ($$'SELECT 1 AS a, generate_series(1, 17)', vol_pos(decay => 0.5)$$)) a(arguments);
