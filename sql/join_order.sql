-- ORDER BY on the join path: ties go to the answer that sorts first, so under a
-- total order the picks are those of the scan path.
\set ECHO none
\i test/sql/oracle.sql
\i test/sql/random_join.sql
\i test/sql/both_paths.sql
\set ECHO all
SET jit = off;

-- Some items of ORDER BY, of the tables where the query shows them.
CREATE FUNCTION random_order(query text, columns text[], natoms integer) RETURNS text
LANGUAGE sql AS $$
    SELECT string_agg(
               CASE WHEN query ~ '^SELECT [^D*]' AND random() < 0.6
                    THEN format(random_of('%s'::text, '%s', '%s %% 2', '-%s', '%s::text', '%s * 1.0'),
                                random_column(random_int(1, natoms)))
                    ELSE columns[random_int(1, cardinality(columns))] END || random_direction(), ', ')
    FROM generate_series(1, random_int(1, 3))
$$;

CREATE FUNCTION trial(natoms integer, cycles integer, conditions integer, kinds text[], nrows integer DEFAULT 14)
RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    q record;
    assignment volume_assignment;
    sorted text;
BEGIN
    PERFORM random_tables(nrows / 2, nrows + 2 * cycles, spread => random_of(2, 3, 4) * nrows / 14);
    q := random_query(natoms, cycles, conditions);
    assignment := dyadic_assignment(q.query, q.columns, kinds);
    sorted := q.query || ' ORDER BY ' || random_order(q.query, q.columns, natoms);

    -- Answers that sort alike still come in one order, whatever the page.
    PERFORM check_pages(sorted, 12, assignment, '{"strategy": "join"}');
    sorted := concat_ws(', ', sorted, total_order(q.query, q.columns));

    IF random() < 0.3 THEN
        sorted := format('SELECT * FROM (%s) v', sorted);
    END IF;
    RETURN check_same_picks(sorted, random_int(1, 40), assignment, random_options());
EXCEPTION WHEN feature_not_supported THEN
    ASSERT conditions > 0 AND SQLERRM LIKE '%provenance with a condition%', sorted;
    RETURN 0;
END $$;

SELECT setseed(0.25);
SELECT sum(trial(1 + i % 5, 0, 0, '{pos,pos,set,score}')) > 300 AS gains_add_up FROM generate_series(1, 60) i;
SELECT sum(trial(2 + i % 4, 0, 0, '{elem,hierarchy,provenance}')) > 300 AS gains_do_not FROM generate_series(1, 80) i;
SELECT sum(trial(2 + i % 3, 0, 1 + i % 2, '{pos,elem,hierarchy,provenance,score}')) > 200 AS conditions
FROM generate_series(1, 50) i;
SELECT sum(trial(3 + i % 3, 1 + i % 2, i % 7 / 6, '{pos,elem,hierarchy,provenance,set,score}')) > 100 AS cycles
FROM generate_series(1, 40) i;
SELECT sum(trial(4 + i % 2, 0, i % 4 / 3, '{pos,elem,elem}', nrows => 28)) > 150 AS larger FROM generate_series(1, 20) i;

CREATE TABLE authors (author integer, name text, born date, fee numeric);
CREATE TABLE books (author integer, title varchar, price float8, notes jsonb);
INSERT INTO authors VALUES (1, 'b', '1950-01-01', 1.0), (2, 'B', NULL, 1.00), (3, 'a', '1940-01-01', 2), (4, 'z', NULL, 0);
INSERT INTO books VALUES (1, 'x', 0, NULL), (1, 'y', '-0', 'null'), (2, 'x', 'NaN', 'null'), (2, 'Z', 2, NULL),
                         (3, 'y', NULL, '1'), (3, 'Z', 1, '1'), (3, 'x', 1, '2');
\set shelf 'SELECT name, title FROM authors JOIN books USING (author) '

-- Collations, operators, values that are equal but not the same, constants,
-- and a key that would fail on the author who has no book
SELECT keys, (SELECT string_agg(concat(answer ->> 'name', answer ->> 'title'), ' ' ORDER BY rank)
              FROM diverse_topk(:'shelf' || 'ORDER BY ' || keys, 7, options => '{"strategy": "join"}')) AS picks,
       check_same_picks(:'shelf' || 'ORDER BY ' || keys, 7, 'pos') AS same
FROM (VALUES ('title COLLATE "C", name COLLATE "C" DESC'), ('name USING ~>~, title USING ~<~'),
             ('fee, price DESC, title COLLATE "C"'), ('born NULLS FIRST, price NULLS FIRST, lower(title)'),
             ('length(''one''), 1 / fee, lower(title) DESC, ascii(name)')) v(keys);

-- An answer is spelled as in the row that sorts first.
SELECT answer FROM diverse_topk('SELECT fee FROM authors JOIN books USING (author) ORDER BY ascii(name)', 3,
                                options => '{"strategy": "join"}');

-- A key that is not selected leaves the answers countable.
SELECT value FROM diverse_explain('SELECT author, title FROM authors JOIN books USING (author) ORDER BY price, born', 1,
                                  options => '{"strategy": "join"}') WHERE item = 'answers';

-- Weights that are not exact in binary tie however they are spread over tables.
SELECT check_same_picks(:'shelf' || 'ORDER BY ascii(title) DESC, ascii(name)', 7, assignment)
FROM unnest(ARRAY[0.1 * vol_pos(), vol_pos(decay => 0.7), 0.3 * vol_elem(decay => 0.1)]) assignment;

-- A given object stands for the first answer that looks like it.
SELECT check_pages('SELECT title, notes, author FROM authors JOIN books USING (author) ORDER BY ascii(title), price, ascii(name)',
                   k, 'pos', '{"strategy": "join"}') FROM generate_series(5, 7) k;

-- What is scanned
SELECT value FROM (VALUES ('fee + price'), ('title, (SELECT max(fee) FROM authors a WHERE a.name > title)'),
                          ('ROW(fee, born)'), ('random()')) v(keys),
                  diverse_explain(:'shelf' || 'ORDER BY ' || keys, 1)
WHERE item = 'reason';

-- "auto" sorts a join of moderate size, if every pick would face many ties.
CREATE TABLE legs AS SELECT i AS id, i % 100 AS src, i * 7 / 3 % 100 AS dst, true AS direct FROM generate_series(1, 2000) i;
ANALYZE legs;
SELECT keys, value FROM (VALUES ('a.direct, b.id'), ('b.id, a.direct')) v(keys),
     diverse_explain('SELECT a.id, b.dst FROM legs a JOIN legs b ON b.src = a.dst ORDER BY ' || keys, 1)
WHERE item = 'strategy';

-- The errors and the rights of the plain query
\set VERBOSITY terse
SELECT FROM diverse_topk(:'shelf' || 'ORDER BY 1 / (fee - 2)', 1, options => '{"strategy": "join"}');
CREATE ROLE regress_order_reader;
GRANT SELECT (author, name) ON authors TO regress_order_reader;
GRANT SELECT ON books TO regress_order_reader;
SET ROLE regress_order_reader;
SELECT count(*) FROM diverse_topk(:'shelf' || 'ORDER BY price', 2, options => '{"strategy": "join"}');
SELECT count(*) FROM diverse_topk(:'shelf' || 'ORDER BY fee', 2, options => '{"strategy": "join"}');
RESET ROLE;
DROP OWNED BY regress_order_reader;
DROP ROLE regress_order_reader;
