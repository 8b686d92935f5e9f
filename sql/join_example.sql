-- The example that src/join/README carries through the join path.
CREATE TABLE a (w text, x text);
CREATE TABLE b (x text, y text);
CREATE TABLE c (y text, z text);
INSERT INTO a VALUES ('Oslo', 'Rome'), ('Bern', 'Nice'), ('Riga', 'Kiev');
INSERT INTO b VALUES ('Rome', 'Doha'), ('Nice', 'Bern'), ('Nice', 'Lima');
INSERT INTO c VALUES ('Doha', 'Baku'), ('Bern', 'Nice'), ('Lima', 'Oslo'), ('Lima', 'Oslo');
\set trips 'SELECT w, x, y, z FROM a JOIN b USING (x) JOIN c USING (y)'
\set on_join_path 'options => ''{"strategy": "join"}'''

SELECT value AS tree FROM diverse_explain(:'trips', 2, 'elem', :on_join_path) WHERE item = 'tree';
SELECT * FROM diverse_topk(:'trips', 2, 'elem', :on_join_path);

-- The annotations before the first pick, and before the second.
SELECT source, tuple, gain, best FROM diverse_annotations(:'trips', 'elem');
SELECT source, tuple, gain, best
FROM diverse_annotations(:'trips', 'elem', given => '[{"w": "Oslo", "x": "Rome", "y": "Doha", "z": "Baku"}]');
