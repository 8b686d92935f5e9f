-- What a new user types: the clean result, or a message that names the mend.
\set ECHO none
\i test/sql/error_of.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on

CREATE TABLE cars (make text, color text, doc jsonb);
INSERT INTO cars VALUES ('Ford', 'red', '{"a": 1}'), ('Ford', 'blue', '{}'), ('Fiat', 'red', '{}');
CREATE TABLE "My ""old"" cars" AS TABLE cars;
CREATE TABLE comment AS TABLE cars;
CREATE TABLE "select" AS TABLE cars;
CREATE FUNCTION outcome(query text, params text[] DEFAULT NULL) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    RETURN count(*) FROM diverse_topk(query, 9, params => params);
EXCEPTION WHEN OTHERS THEN
    -- Leave out the message, which is the server's.
    RETURN regexp_replace(error_of(format('SELECT diverse_topk(%L, 9, params => %L)', query, params)), ' [^\n]*\n *', ' ');
END $$;

-- The name of a table stands for all of it, and a statement stays what it is.
SELECT query, outcome(query)
FROM unnest(ARRAY['cars', ' CARS ; ', 'public.cars', '"My ""old"" cars"', 'comment', '"select"', 'public.select',
                  'select', 'trucks', 'commit', 'cars cars', 'cars; TABLE cars', '"cars', 'cars.', '']) query;
SELECT * FROM diverse_rows(NULL::cars, 'cars', 1);
SELECT query_volume('cars');

-- A byte-order mark is ignored.
SELECT outcome(U&'\FEFF' || query) FROM unnest(ARRAY['TABLE cars', 'cars', '']) query;

-- A space that is none, unless it is quoted or in a comment
SELECT outcome(replace(query, '~', U&'\00A0'))
FROM unnest(ARRAY['SELECT~* FROM cars', 'TABLE~cars', 'SELECT make,~color FROM cars', 'SELECT make FROM~cars', 'cars~',
                  $$SELECT 'é~', E'\'~', $q$~$q$ AS "~" /* ~ */, nothing FROM cars -- ~$$, 'SELECT 1 AS a~b']) query;
SELECT outcome(U&'SELECT ''é'',\200Bmake FROM cars');

-- Parameters as client libraries mark them, and operators that look alike
SELECT rest, outcome('SELECT * FROM cars ' || rest, '{Ford}')
FROM unnest(ARRAY['WHERE make = %s', 'WHERE make=%s', 'WHERE make = %(make)s', 'WHERE make = ?', 'WHERE make IN (?, ?)',
                  'WHERE make = ? ORDER BY 1', 'WHERE ? = make', 'LIMIT ?', $$WHERE doc ? 'a' AND make = $1$$,
                  $$WHERE doc ? make AND$$, $$WHERE make LIKE '%s' OR '?' =$$, $$WHERE doc ?| '{a}'$$]) rest;

-- Columns in place of an assignment
SELECT split_part(error_of(format('SELECT diverse_topk(''cars'', 1, %L)', assignment)), ' The kinds', 1)
FROM unnest(ARRAY['{make,color}', '{"make","color"}', 'make', 'make,color', $$vol_pos('{make}')$$]) assignment;

-- A row type with more columns than the query
SELECT * FROM diverse_rows(NULL::cars, 'SELECT make, doc FROM cars', 1);
