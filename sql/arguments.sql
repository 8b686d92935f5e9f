-- Arguments as drivers send them, and that no call of release 0.1.0 is ambiguous.
\set ECHO none
\i test/sql/error_of.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on

CREATE TABLE t AS SELECT i AS n, i % 3 AS r, date '2024-03-01' + i AS day FROM generate_series(1, 9) i;

-- A bigint k
SELECT count(*) FROM diverse_topk('TABLE t', (SELECT count(*) / 2 FROM t));
SELECT count(*) FROM diverse_rows(NULL::t, 'TABLE t', 5000000000);
SELECT count(*) FROM diverse_records(k => 2::bigint, query => 'SELECT n FROM t') AS x(n integer);
SELECT value FROM diverse_explain('TABLE t', 3::bigint, 'pos', NULL, NULL, '{"search": "exact"}') WHERE item = 'picked';
SELECT error_of('SELECT diverse_topk(''TABLE t'', -5000000000)');
SELECT error_of('SELECT diverse_topk(''TABLE t'', NULL::bigint)');

-- Lists of other types than text arrive whole, whatever the session's styles.
SELECT answer FROM diverse_topk('SELECT n FROM t WHERE n BETWEEN $1 AND $2', 5, params => ARRAY[3, 4]);
SELECT query_volume('SELECT n FROM t WHERE day < $1', params => ARRAY[date '2024-03-04']);
SET datestyle = 'SQL, DMY';
SET timezone = 'Asia/Kolkata';
SET intervalstyle = sql_standard;
SET extra_float_digits = -5;
CREATE FUNCTION arrives(value anyelement) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    same boolean;
BEGIN
    EXECUTE format('SELECT x = $1 AND absent FROM diverse_records(%L, 1, params => ARRAY[$1, NULL]) AS r(x %s, absent boolean)',
                   format('SELECT $1::%s, $2 IS NULL', format_type(pg_typeof(value), -1)), format_type(pg_typeof(value), -1))
    INTO STRICT same USING value;
    RETURN same;
END $$;
SELECT arrives(true), arrives(1::smallint), arrives(-1), arrives(9007199254740993), arrives(1.000000000000000000001),
       arrives(1 / 3.0::real), arrives(pi()::real), arrives(date '2024-03-01'), arrives(time '12:30:00.5'),
       arrives(timestamp '2024-03-01 12:00'), arrives(timestamptz '2024-03-01 12:00+00'), arrives(interval '-1 day +2 hours'),
       arrives(md5('')::uuid), arrives('\x00ff'::bytea), arrives(inet '10.0.0.1/8'), arrives('{"a": "é"}'::jsonb),
       arrives('a'::varchar), arrives('a'::name);
RESET ALL;

-- JSON as json, as jsonb or as a string, in any mix
SELECT answer FROM diverse_topk('SELECT n, r FROM t', 1, given => (SELECT json_agg(x) FROM (SELECT 1 AS n) x),
                                options => '{"key": ["n"]}'::jsonb);
SELECT answer FROM diverse_topk('SELECT n, r FROM t'::varchar, 1, 'pos'::varchar, NULL, '[{"n": 1}]'::varchar,
                                json_build_object('key', ARRAY['n']));
SELECT count(*) FROM diverse_topk('TABLE t', 2, given => 'null'::json, options => NULL::json);
SELECT query_volume('SELECT r FROM t', answers => '[{"r": 1}]'::json);
SELECT count(*) FROM answer_provenance('SELECT r FROM t WHERE n > $1', ARRAY[1], '[{"r": 1}]'::json);
SELECT count(*) FROM diverse_annotations('SELECT a.n FROM t a JOIN t b USING (r) WHERE a.n < $1', 'pos', ARRAY[3], '[]'::json) WHERE parent IS NULL;
SELECT count(*) FROM volume_attributes('SELECT r FROM t WHERE n < $1', params => ARRAY[3]);
SELECT json_build_object('kind', 'set')::volume_assignment;
SELECT left(error_of($$SELECT diverse_topk('TABLE t', 1, given => '[{'::text)$$), 5);
SELECT error_of($$SELECT diverse_topk('TABLE t', 1, options => 7)$$);
SELECT error_of($$SELECT diverse_topk('SELECT $1', 1, params => ARRAY[[1], [2]])$$);

-- Each way to write each argument that 0.1.0 takes.  An argument may also be left out,
-- if it has a default; those before it are then given by place or by name.
CREATE DOMAIN a_text AS text;
CREATE TABLE spelling (parameter text, spelling text);
INSERT INTO spelling
SELECT parameter, unnest(spellings) FROM (VALUES
    ('rowtype', '{NULL::t}'::text[]),
    ('query', $${'q', "NULL", 'q'::text, 'q'::varchar, 'q'::name, 'q'::a_text}$$),
    ('k', $${'1', 1, 1::smallint}$$),
    ('assignment', $${'pos', 'pos'::varchar, vol_pos()}$$),
    ('params', $${"NULL", ARRAY['a'], NULL::varchar[]}$$),
    ('given', '{"NULL", NULL::jsonb}'), ('answers', '{"NULL", NULL::jsonb}'), ('options', '{"NULL", NULL::jsonb}')
) s(parameter, spellings);
CREATE VIEW released_calls AS
WITH RECURSIVE call(function, names, nrequired, nwritten, arguments, by_name) AS (
    SELECT oid, proargnames[1:pronargs], pronargs - pronargdefaults, 0, '{}'::text[], false
    FROM pg_proc WHERE pronamespace = 'public'::regnamespace AND proargtypes[array_position(proargnames, 'query') - 1] = 'text'::regtype
                       AND prolang = (SELECT oid FROM pg_language WHERE lanname = 'c')
    UNION ALL
    SELECT function, names, nrequired, nwritten + 1, arguments || written, now_by_name
    FROM call, LATERAL (
        SELECT ARRAY[CASE WHEN by_name THEN parameter || ' => ' ELSE '' END || spelling], by_name
        FROM spelling WHERE parameter = names[nwritten + 1]
        UNION ALL
        SELECT '{}', true WHERE nwritten >= nrequired) next(written, now_by_name)
    WHERE nwritten < cardinality(names)
)
SELECT function, array_to_string(arguments, ', ') AS arguments FROM call WHERE nwritten = cardinality(names)
UNION
SELECT function, (SELECT string_agg(name || ' => ' || argument, ', ' ORDER BY name) FROM unnest(names, arguments) a(name, argument))
FROM call WHERE nwritten = cardinality(names) AND NOT by_name;

-- The plan shows the types that the arguments were given.
CREATE FUNCTION is_released_form(function oid, arguments text) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    plan json;
BEGIN
    EXECUTE format('EXPLAIN (VERBOSE, FORMAT JSON) SELECT %s(%s)', (SELECT proname FROM pg_proc WHERE oid = function), arguments) INTO plan;
    RETURN plan::text !~ 'bpchar|voldiv_argument';
END $$;
SELECT count(DISTINCT function), count(*), min(arguments) FILTER (WHERE NOT is_released_form(function, arguments)) FROM released_calls;
SELECT is_released_form(min(function), $$'q', 1::bigint$$) FROM released_calls WHERE function::regproc::text ~ 'diverse_topk';

-- A driver that sends no types is told the same ones as before.
PREPARE untyped AS SELECT * FROM diverse_topk($1, $2, $3, $4, $5, $6);
SELECT parameter_types FROM pg_prepared_statements WHERE name = 'untyped';

-- A char(n) parameter loses its padding in the second form, as in the first.
SELECT count(*) FROM diverse_topk($$SELECT 1 WHERE $1 = 'a'::text$$, 1::bigint, params => ARRAY['a'::char(3)]);

-- The one type of query that goes to the second form gets the same there.
SELECT count(*) FROM diverse_topk('TABLE t'::char(20), '2', 'pos', '{}', '[]', '{}');

-- The second form is no way round a REVOKE of the first.
CREATE ROLE regress_voldiv_revoked;
REVOKE EXECUTE ON FUNCTION diverse_topk(text, integer, volume_assignment, text[], jsonb, jsonb) FROM PUBLIC;
SET ROLE regress_voldiv_revoked;
SELECT count(*) FROM diverse_topk('SELECT 1', 1::bigint);
SELECT value FROM diverse_explain('SELECT 1', 1::bigint) WHERE item = 'picked';
RESET ROLE;
DROP ROLE regress_voldiv_revoked;
