-- The extension is trusted and relocatable, and all of it has comments.
\pset format unaligned
\pset tuples_only on
\set SHOW_CONTEXT never
SET client_min_messages = warning;
DROP EXTENSION voldiv;
SELECT current_user AS superuser \gset
CREATE ROLE regress_voldiv_dba;
ALTER DATABASE :DBNAME OWNER TO regress_voldiv_dba;
SET SESSION AUTHORIZATION regress_voldiv_dba;

-- The script runs as a superuser, in a schema where its owner has left objects
-- that it might take for its own or for the server's.
CREATE SCHEMA seeded;
CREATE DOMAIN seeded.text AS integer;
CREATE DOMAIN seeded.jsonb AS integer;
CREATE DOMAIN seeded.float8 AS integer;
CREATE DOMAIN seeded.bytea AS integer;
CREATE DOMAIN seeded.internal AS integer;
CREATE DOMAIN seeded.anyelement AS integer;
CREATE DOMAIN pg_temp.text AS integer;
CREATE DOMAIN pg_temp.volume_assignment AS integer;
DO $$
DECLARE
    signature pg_catalog.text;
BEGIN
    FOREACH signature IN ARRAY ARRAY[
        'volume_assignment_in(pg_catalog.text)', 'volume_assignment_out(anyelement)', 'volume_assignment_send(anyelement)',
        'volume_assignment_add(anyelement, anyelement)', 'volume_assignment_scale(float8, anyelement)',
        'volume_assignment(pg_catalog.text)', 'volume_step(anyelement, anyelement, anyelement)', 'volume_final(anyelement)',
        'volume_deserialize(bytea, anyelement)', 'diverse_agg_final(anyelement)', 'float8(integer)', 'vol_pos(integer)']
    LOOP
        EXECUTE format('CREATE FUNCTION seeded.%s RETURNS float8 LANGUAGE plpgsql AS %L',
                       signature, 'BEGIN RAISE ''hijacked''; END');
    END LOOP;
END $$;
CREATE OPERATOR seeded.+ (LEFTARG = anyelement, RIGHTARG = anyelement, FUNCTION = seeded.volume_assignment_add);

-- An object with one of our exact names is neither replaced nor adopted.
BEGIN;
CREATE FUNCTION seeded.weitzman(float8[]) RETURNS float8 RETURN 0;
CREATE EXTENSION voldiv SCHEMA seeded;
ROLLBACK;
BEGIN;
CREATE DOMAIN seeded.volume_assignment AS integer;
CREATE EXTENSION voldiv SCHEMA seeded;
ROLLBACK;

CREATE EXTENSION voldiv SCHEMA seeded;
DISCARD TEMP;
CREATE VIEW members AS
SELECT classid, objid FROM pg_depend
WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'voldiv');

-- Its objects refer only to each other, to the schema and to what is built in.
SELECT DISTINCT pg_describe_object(refclassid, refobjid, 0) FROM members JOIN pg_depend USING (classid, objid)
WHERE (refclassid, refobjid) NOT IN (TABLE members) AND refobjid <> 'seeded.voldiv_argument[]'::regtype ORDER BY 1;

-- None is without a comment, runs with its owner's rights, or can be changed
-- by the role that asked for it.
SELECT count(*) > 50 FROM members;
SELECT pg_describe_object(classid, objid, 0) FROM members
WHERE NOT EXISTS (SELECT FROM pg_description WHERE (classoid, objoid) = (classid, objid))
  AND objid NOT IN ('seeded.volume_assignment[]'::regtype, 'seeded.voldiv_argument[]'::regtype);
SELECT proname FROM members JOIN pg_proc p ON p.oid = objid
WHERE prosecdef OR proleakproof OR proowner = current_user::regrole;

-- Only a superuser can move it.  Views follow, and nothing needs the search_path.
CREATE SCHEMA "Second One";
SET search_path = public, seeded;
\set ECHO none
\i test/sql/every_function.sql
\set ECHO all
CREATE TABLE expected AS SELECT * FROM all_uses();
RESET search_path;
SELECT count(*) FROM (SELECT * FROM all_uses() INTERSECT TABLE expected) same;
RESET SESSION AUTHORIZATION;
ALTER EXTENSION voldiv SET SCHEMA "Second One";
SET SESSION AUTHORIZATION regress_voldiv_dba;
DROP SCHEMA seeded CASCADE;
SELECT count(*) = (SELECT count(*) FROM expected) FROM (SELECT * FROM all_uses() INTERSECT TABLE expected) same;
TABLE unused;

SET search_path = '';
SELECT volume FROM "Second One".diverse_topk('TABLE public.trips', 1,
    2 OPERATOR("Second One".*) "Second One".vol_pos() OPERATOR("Second One".+) 'provenance'::text);
SELECT "Second One".volume(src, 'pos') FROM public.legs;
RESET search_path;

DROP EXTENSION voldiv CASCADE;
SELECT count(*) FROM pg_depend WHERE refclassid = 'pg_namespace'::regclass AND refobjid = '"Second One"'::regnamespace;

RESET SESSION AUTHORIZATION;
ALTER DATABASE :DBNAME OWNER TO :"superuser";
DROP OWNED BY regress_voldiv_dba CASCADE;
DROP ROLE regress_voldiv_dba;
