-- For scripts/release-fixture, after every_function.sql: note what the library
-- stores and returns, in types that do not depend on it.

-- Thousands of weights would only swell the file.
UPDATE assignments
SET assignment = (SELECT vol_pos('{id}', value_weights(n, 'rarity')) FROM (SELECT generate_series(1, 40) AS id) n), several = NULL
WHERE length(assignment::text) > 10000;
INSERT INTO assignments (assignment) VALUES
    (vol_elem('{src,dst}', '{"Oslo": 2.5}', 0.25)), (vol_set('{tags}', '{"tags": {"é1": 0}}', 0.5)),
    (3 * vol_hierarchy('{src,dst}', '{"dst": 0.5}', 0.125)), (vol_gaussian('{x}', 2, true)), (vol_ball('{x,y,id}', 2, samples => 128));

CREATE SCHEMA released;
CREATE TABLE released.scripts (path text, sha256 text);
CREATE TABLE released.results AS SELECT * FROM all_uses();

CREATE CAST (volume_assignment AS bytea) WITHOUT FUNCTION;
CREATE TABLE released.assignments AS
SELECT id, assignment::bytea AS stored, volume_assignment_send(assignment) AS sent, assignment::text AS printed
FROM assignments ORDER BY id;
DROP CAST (volume_assignment AS bytea);
