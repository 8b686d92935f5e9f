-- Provenance on the scan path, and answer_provenance.
\pset format unaligned

-- The paper's example: (a,a) rests on 3 rows and (b,b) on 2.
CREATE TABLE r (x text, y text);
INSERT INTO r VALUES ('a', 'a'), ('a', 'b'), ('b', 'a');
\set paper 'SELECT r.x, s.y FROM r JOIN r s ON s.x = r.y'
SELECT query_volume(:'paper', 'provenance', answers => '[{"x": "a", "y": "a"}]') AS aa,
       query_volume(:'paper', 'provenance', answers => '[{"x": "b", "y": "b"}]') AS bb,
       query_volume(:'paper', 'provenance', answers => '[{"x": "b", "y": "z"}]') AS stranger,
       query_volume(:'paper', 'provenance') AS every;
SELECT * FROM answer_provenance(:'paper', answers => '[{"x": "b", "y": "b"}, {"x": "z"}]');
SELECT strategy, t.* FROM unnest('{scan,join}'::text[]) strategy,
     diverse_topk(:'paper', 1, 'provenance', options => jsonb_build_object('strategy', strategy)) t;

CREATE TABLE artist (id integer, name text);
CREATE TABLE album (id integer, artist integer, genre text) PARTITION BY LIST (genre);
CREATE TABLE jazz PARTITION OF album FOR VALUES IN ('jazz');
CREATE TABLE rest PARTITION OF album DEFAULT;
INSERT INTO artist VALUES (1, 'Ada'), (2, 'Bo'), (3, 'Cy');
INSERT INTO album VALUES (1, 1, 'jazz'), (2, 1, 'rock'), (3, 2, 'jazz'), (4, 2, 'jazz'), (5, NULL, 'folk');
CREATE VIEW credit AS SELECT name, genre FROM artist JOIN album ON artist = artist.id;

-- Rows appear as artist 1 to 3 (A1 ...) and album 1 to 5 (b1 ...).
CREATE FUNCTION show(query text) RETURNS TABLE (answer jsonb, rows text) LANGUAGE sql AS $$
    SELECT answer, string_agg(label, ' ' ORDER BY label)
    FROM answer_provenance(query)
    LEFT JOIN (SELECT tableoid, ctid, 'A' || id FROM artist
               UNION ALL SELECT tableoid, ctid, 'b' || id FROM album) t(source, row_id, label)
    USING (source, row_id)
    GROUP BY answer ORDER BY answer::text
$$;
SELECT * FROM show('TABLE credit');
SELECT * FROM show('SELECT DISTINCT genre FROM credit');
SELECT * FROM show('SELECT DISTINCT genre FROM album ORDER BY 1 LIMIT 2');
SELECT * FROM show('SELECT DISTINCT ON (genre) genre FROM album ORDER BY genre, id DESC');
SELECT * FROM show('SELECT name FROM artist FULL JOIN album ON artist = artist.id');
SELECT * FROM show('SELECT name, n FROM artist LEFT JOIN (SELECT artist AS id, count(*) AS n FROM album GROUP BY 1) c USING (id)');
SELECT * FROM show('SELECT name, g FROM artist a, LATERAL (SELECT DISTINCT genre FROM album WHERE artist = a.id) l(g)');
SELECT * FROM show('SELECT genre, count(*) FROM album GROUP BY ROLLUP (genre) HAVING count(*) > 1');
SELECT * FROM show('SELECT count(*) FROM (SELECT DISTINCT genre FROM album) d');
SELECT * FROM show('SELECT id FROM artist UNION SELECT artist FROM album WHERE id > 2');
SELECT * FROM show('SELECT id, count(*) FROM (SELECT id FROM artist UNION ALL
                    (SELECT artist FROM album WHERE id < 3 UNION SELECT id FROM artist WHERE id = 1)) u GROUP BY 1');
SELECT * FROM show('WITH j AS (SELECT * FROM album WHERE genre = ''jazz'')
                    SELECT a.artist FROM j a JOIN j b ON a.artist = b.artist AND a.id < b.id');
SELECT * FROM show('WITH j AS MATERIALIZED (TABLE jazz) SELECT artist FROM j ORDER BY id DESC LIMIT 1');
SELECT * FROM show('WITH j AS (SELECT * FROM album ORDER BY id LIMIT 2) SELECT a.id FROM j a JOIN j b ON a.id < b.id');

-- A subquery that is NULL under one outer join, and under two
SELECT * FROM show('SELECT a.name, s.genre FROM artist a LEFT JOIN (SELECT DISTINCT artist AS id, genre FROM album) s USING (id)
                    LEFT JOIN album c ON c.id = a.id + 3');
SELECT * FROM show('SELECT a.name, count(*) FROM (artist b LEFT JOIN (SELECT artist AS id FROM album GROUP BY 1) s USING (id))
                    RIGHT JOIN artist a ON a.id = b.id - 1 GROUP BY a.name');

-- Rows that are only looked at derive nothing, and neither do constants.
SELECT * FROM show('SELECT name FROM artist WHERE id IN (SELECT artist FROM album)');
SELECT * FROM diverse_topk('SELECT 1 AS one', 1, 'provenance');

-- A regclass constant need not name a table.
SELECT query_volume('SELECT 1::regclass, genre FROM album', 'provenance') AS five;

-- A partition inherits its table's weight, unless it has its own.
SELECT query_volume('TABLE credit', vol_provenance('{"album": 10}')) AS forty_two,
       query_volume('TABLE credit', vol_provenance('{"public.album": 10, "jazz": 0.5, "artist": 0}')) AS eleven_and_a_half;
SELECT * FROM diverse_topk('SELECT * FROM credit ORDER BY 1, 2', 3, vol_provenance() + 0.5 * vol_pos('{genre}'));
SELECT * FROM diverse_topk('SELECT * FROM credit ORDER BY 1, 2', 1, 'provenance',
                           given => '[{"name": "Ada", "genre": "jazz"}, {"name": "Bo", "genre": "jazz"}]');
SELECT search, max(volume) FROM unnest('{improve,exact}'::text[]) search,
     diverse_topk('TABLE credit', 2, 'provenance', options => jsonb_build_object('search', search))
GROUP BY 1 ORDER BY 1;

-- An answer that is not found may be one that an aggregate put together in another order.
\set VERBOSITY terse
SELECT count(*) FROM answer_provenance('SELECT string_agg(name, '''') AS s FROM artist', answers => '[{"s": "CyBoAda"}]');
SELECT query_volume('SELECT array_agg(id) AS a FROM artist', 'provenance', answers => '[{"a": [3, 2, 1]}]');
SELECT count(*) FROM answer_provenance('SELECT string_agg(name, '''' ORDER BY name DESC) AS s FROM artist',
                                       answers => '[{"s": "CyBoAda"}, {"s": "AdaBoCy"}]');
SELECT count(*) FROM diverse_topk('SELECT array_agg(id) AS a FROM artist', 1, 'provenance', given => '[{"a": [9]}]');

-- What has none
SELECT * FROM show('SELECT * FROM artist, generate_series(1, 2) g');
SELECT * FROM show('VALUES (1), (2)');
SELECT * FROM show('SELECT id FROM artist EXCEPT SELECT id FROM album');
SELECT * FROM show('SELECT id FROM artist UNION (SELECT 1 INTERSECT SELECT 1)');
SELECT * FROM show('SELECT rank() OVER (ORDER BY id) FROM artist');
SELECT * FROM show('WITH RECURSIVE t(n) AS (SELECT id FROM artist UNION SELECT n FROM t) TABLE t');
SELECT * FROM show('SELECT credit FROM credit');
SELECT query_volume('TABLE credit', vol_provenance('{"r": 1}'));
CREATE FOREIGN DATA WRAPPER nowhere;
CREATE SERVER far FOREIGN DATA WRAPPER nowhere;
CREATE FOREIGN TABLE blues PARTITION OF album FOR VALUES IN ('blues') SERVER far;
SELECT * FROM answer_provenance('SELECT * FROM credit WHERE genre = ''jazz''');
