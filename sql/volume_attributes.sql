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

-- The paper's provenance example.  R(a,a) derives all answers but (b,b), and the
-- other two rows three each; (a,a) is worth 3 and (b,b) is worth 2.
CREATE TABLE d1 (x text, y text);
INSERT INTO d1 VALUES ('a', 'a'), ('a', 'b'), ('b', 'a');
CREATE VIEW attributes AS SELECT * FROM volume_attributes(
    'SELECT r.x || s.y AS xy FROM d1 r JOIN d1 s ON r.y = s.x ORDER BY 1', 'provenance');
SELECT * FROM attributes ORDER BY members;
SELECT sum(weight) FILTER (WHERE members @> '[{"xy": "aa"}]') AS aa,
       sum(weight) FILTER (WHERE members @> '[{"xy": "bb"}]') AS bb FROM attributes;

SELECT * FROM volume_attributes('SELECT * FROM d3 WHERE false');
SELECT * FROM volume_attributes('SELECT NULL::integer');

SELECT error_of(format('SELECT * FROM volume_attributes(%s)', arguments)) FROM (VALUES
    ($$NULL$$), ($$'TABLE d3', NULL$$), ($$'DELETE FROM d3 RETURNING *'$$),
    ($$'SELECT 1', vol_pos() + vol_ball()$$),
    ($$'SELECT 1 AS a, generate_series(1, 17)', vol_pos(decay => 0.5)$$)) a(arguments);
