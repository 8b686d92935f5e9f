-- Each stated limit: the greatest size works, and the next is refused before
-- any further row is read.
\pset format unaligned
\pset tuples_only on
\set ECHO none
\i test/sql/error_of.sql
\set ECHO all
CREATE TABLE t AS SELECT n AS a, n AS b FROM generate_series(1, 2) n;
ANALYZE t;
CREATE FUNCTION never() RETURNS boolean STABLE LANGUAGE plpgsql AS 'BEGIN RAISE ''a row was read''; END';

CREATE FUNCTION list(pattern text, n integer) RETURNS text
RETURN (SELECT string_agg(format(pattern, i), ', ' ORDER BY i) FROM generate_series(1, n) i);
CREATE FUNCTION first_gain(query text, assignment volume_assignment, strategy text) RETURNS float8
RETURN (SELECT gain FROM diverse_topk(query, 1, assignment, options => jsonb_build_object('strategy', strategy)));
CREATE FUNCTION reason(query text) RETURNS text
RETURN (SELECT string_agg(value, ': ') FROM diverse_explain(query, 1) WHERE item IN ('strategy', 'reason'));

-- Columns: as many as the server allows in a select list
SELECT kind, array_agg(first_gain(query, kind, strategy))
FROM format('SELECT %s, y.b FROM t x JOIN t y USING (a)', list('x.b + %1$s AS c%1$s', 1663)) query,
     unnest('{pos,elem,hierarchy}'::text[]) kind, unnest('{auto,scan,join}'::text[]) strategy
GROUP BY kind ORDER BY kind;
SELECT error_of(format('SELECT diverse_topk(%L, 1)', 'SELECT ' || list('%s', 1665) || ' WHERE never()'));
SELECT error_of(format('SELECT vol_pos(%L)', '{' || list('c%s', n) || '}')) FROM generate_series(1664, 1665) n;
SELECT shape, array_agg(split_part(error_of(format('SELECT first_gain(%L, %L, %L)',
    format(shape, list('x.b + %s', 1664), 'FROM t x JOIN t y USING (a)'), 'provenance', strategy)), E'\n', 1))
FROM unnest('{SELECT %s %s, SELECT DISTINCT %s %s, SELECT * FROM (SELECT %s %s OFFSET 0) s}'::text[]) shape,
     unnest('{auto,scan}'::text[]) strategy
GROUP BY shape ORDER BY shape;

-- Terms
SELECT first_gain('SELECT a, y.b FROM t x JOIN t y USING (a)', '[' || list('"pos"', 256) || ']', strategy)
FROM unnest('{scan,join}'::text[]) strategy;
SELECT error_of(format('SELECT %L::volume_assignment', '[' || list('"pos"', 257) || ']'));
SELECT error_of(format('SELECT %L::volume_assignment + vol_pos()', '[' || list('"pos"', 256) || ']'));

-- Dimensions and samples
SELECT volume(array_fill(0, '{65536}'), vol_ball(unit => true)), volume(array_fill(0, '{65536}'), vol_gaussian(unit => true));
SELECT error_of($$SELECT query_volume('SELECT array_fill(0, ''{65537}'') FROM t WHERE CASE a WHEN 1 THEN true ELSE never() END', 'ball')$$);
SELECT error_of($$SELECT diversity_min((array_fill(0, '{65536}'), 0), 'euclidean')$$);
SELECT error_of(format('SELECT vol_ball(samples => %s)', n)) FROM generate_series(1048576, 1048577) n;

-- Atoms, and variables on cycles.  Past these, auto runs the query.
CREATE FUNCTION chain(n integer) RETURNS text
RETURN format('SELECT t1.a FROM t t1 %s', (SELECT string_agg(format('JOIN t t%s ON t%1$s.a = t%s.b', i, i - 1), ' ')
                                           FROM generate_series(2, n) i));
CREATE FUNCTION cycle(n integer) RETURNS text RETURN format('%s WHERE t%s.b = t1.a', chain(n), n);
SELECT first_gain(chain(100), 'pos', 'join'), first_gain(cycle(64), 'pos', 'join');
SELECT error_of(format('SELECT first_gain(%L, %L, %L)', query, 'pos', 'join')), reason(query)
FROM unnest(ARRAY[chain(101), cycle(65)]) query;

-- Weitzman's rows, and answers that share a thing under decay
SELECT diversity_weitzman(n, 'hamming') FROM generate_series(1, 24) n;
SELECT error_of($$SELECT diversity_weitzman(n, 'hamming') FROM generate_series(1, 99) n WHERE CASE WHEN n > 25 THEN never() ELSE true END$$);
SELECT error_of($$SELECT weitzman(array_fill(0, '{25,25}'))$$);
SELECT error_of(format('SELECT count(*) FROM volume_attributes(%L, vol_pos(%L, decay => 0.5))',
                       format('SELECT 1 AS c, generate_series(1, %s)', n), '{c}'))
FROM generate_series(16, 17) n;

-- Nesting is limited by max_stack_depth, wherever it occurs.
SET max_stack_depth = '500kB';
CREATE FUNCTION state_of(statement text) RETURNS text RETURN left(error_of(statement), 32);
CREATE FUNCTION deeper(options jsonb) RETURNS float8 STABLE LANGUAGE plpgsql AS $$
BEGIN
    RETURN (SELECT gain FROM diverse_topk('SELECT deeper($1) FROM t x JOIN t y USING (a)', 1, 'pos', ARRAY[options::text], NULL, options));
END $$;
SELECT state_of(format('SELECT deeper(%L)', jsonb_build_object('strategy', s))) FROM unnest('{auto,scan,join}'::text[]) s;
SELECT state_of(format('SELECT %L::volume_assignment', repeat('[', 100000)));
SELECT state_of(format('SELECT diverse_topk(%L, 1)', 'SELECT a' || repeat(' + 1', 100000) || ' FROM t'));

-- Between what works and what the server refuses, no depth may do anything else.
SELECT DISTINCT state_of(format('SELECT first_gain(%L, %L, %L)',
    repeat(opening, depth) || 'SELECT a FROM t JOIN t u USING (a)' || repeat(closing, depth), kind, strategy))
FROM (VALUES ('SELECT a FROM (', ') s'), ('WITH w AS (', ') TABLE w')) n(opening, closing),
     unnest('{10,100,1500}'::integer[]) depth, unnest('{pos,provenance}'::text[]) kind, unnest('{scan,join}'::text[]) strategy
ORDER BY 1;
RESET max_stack_depth;

-- Each CTE reads the one before it twice: opened up, they would be 2^40 tables.
SELECT 'WITH w0 AS (SELECT a FROM t), ' || string_agg(format('w%s AS (SELECT a FROM w%s x JOIN w%2$s y USING (a))', i, i - 1), ', ')
       || ' TABLE w40' AS doubling
FROM generate_series(1, 40) i \gset
SELECT first_gain(:'doubling', 'pos', 'auto');
SELECT left(error_of(format('SELECT first_gain(%L, %L, %L)', :'doubling', 'provenance', 'auto')), 5);
