-- Every function shows an ordinary role what the plain query would, on both paths.
\pset format unaligned
\pset tuples_only on
CREATE ROLE regress_voldiv_owner;
CREATE ROLE regress_voldiv_user;
GRANT CREATE ON SCHEMA public TO regress_voldiv_owner, regress_voldiv_user;

SET ROLE regress_voldiv_owner;
CREATE TABLE open AS SELECT i AS k FROM generate_series(1, 4) i;
CREATE TABLE closed AS SELECT i AS k, 'secret ' || i AS note FROM generate_series(1, 9) i;
CREATE TABLE partly AS TABLE closed;
CREATE TABLE guarded AS SELECT i AS k, CASE WHEN i < 3 THEN 'public ' ELSE 'secret ' END || i AS note
FROM generate_series(1, 4) i;
ALTER TABLE guarded ENABLE ROW LEVEL SECURITY;
CREATE POLICY low ON guarded USING (k IN (SELECT k FROM open WHERE k < 3));

CREATE VIEW of_open AS SELECT a.k FROM open a JOIN open b USING (k);
CREATE VIEW of_closed AS SELECT k % 2 AS k FROM closed JOIN open USING (k);
CREATE VIEW of_guarded AS SELECT k % 2 AS k FROM guarded JOIN open USING (k);
CREATE VIEW as_invoker WITH (security_invoker) AS SELECT k, note FROM guarded JOIN open USING (k);
CREATE VIEW barrier WITH (security_barrier) AS SELECT * FROM guarded WHERE note NOT LIKE 'secret%';
CREATE VIEW ungranted AS TABLE of_open;
CREATE FUNCTION forbidden(integer) RETURNS integer IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN $1; END';
REVOKE EXECUTE ON FUNCTION forbidden FROM PUBLIC;
GRANT SELECT ON open, guarded, of_open, of_closed, of_guarded, as_invoker, barrier TO regress_voldiv_user;
GRANT SELECT (k) ON partly TO regress_voldiv_user;

SET ROLE regress_voldiv_user;
CREATE FUNCTION peek(note text) RETURNS boolean IMMUTABLE COST 0.0001 LANGUAGE plpgsql AS $$
BEGIN
    IF note LIKE 'secret%' THEN RAISE WARNING 'saw %', note; END IF;
    RETURN true;
END $$;
CREATE FUNCTION outcome(statement text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    EXECUTE statement INTO result;
    RETURN result;
EXCEPTION WHEN insufficient_privilege THEN
    RETURN SQLERRM;
END $$;

CREATE TABLE queries AS SELECT * FROM unnest(ARRAY[
    'SELECT k FROM open JOIN closed USING (k)',
    'SELECT k FROM open WHERE false AND EXISTS (SELECT FROM closed WHERE closed.k = open.k)',
    'SELECT k FROM open JOIN partly USING (k)',
    'SELECT k, note FROM open JOIN partly USING (k)',
    'SELECT k FROM open JOIN partly USING (k) WHERE note > '''' ',
    'SELECT k, note FROM open JOIN guarded USING (k) WHERE peek(note)',
    'SELECT k, peek(note) FROM open JOIN as_invoker USING (k)',
    'SELECT k FROM open JOIN barrier USING (k) WHERE peek(note)',
    'SELECT k FROM open JOIN of_open USING (k)',
    'SELECT k FROM open JOIN of_closed USING (k)',
    'SELECT k FROM open JOIN of_guarded USING (k)',
    'SELECT k FROM open JOIN ungranted USING (k)',
    'SELECT forbidden(k) AS k FROM open JOIN of_open USING (k) WHERE k > 9'
]) WITH ORDINALITY q(query, n);

-- One line for each query: all of these agree with plain SQL, in rows or in error.
SELECT n, string_agg(DISTINCT outcome(format(statement, query)), ' BUT ')
FROM queries, unnest(ARRAY[
    'SELECT count(DISTINCT k) FROM (SELECT * FROM (%s) q OFFSET 0) q WHERE q IS NOT NULL',
    'SELECT count(*) FROM diverse_topk(%L, 99)',
    'SELECT count(*) FROM diverse_topk(%L, 99, options => ''{"strategy": "scan"}'')',
    'SELECT count(*) FROM diverse_topk(%L, 99, options => ''{"strategy": "join"}'')',
    'SELECT count(*) FROM diverse_topk(%L, 99, options => ''{"search": "exact"}'')',
    'SELECT count(*) FROM diverse_rows(NULL::open, %L, 99)',
    'SELECT value FROM diverse_explain(%L, 99) WHERE item = ''picked''',
    'SELECT query_volume(%L, vol_pos(''{k}''))',
    'SELECT count(*) FROM volume_attributes(%L, vol_pos(''{k}''))',
    'SELECT count(DISTINCT tuple -> ''k'') FROM diverse_annotations(%L) WHERE parent IS NULL'
]) statement
GROUP BY n ORDER BY n;
SELECT * FROM diverse_records('TABLE closed', 1) AS t(k integer, note text);
SELECT query_volume('TABLE closed', answers => '[]');

-- A view is opened only if that shows nothing new.
SELECT n, string_agg(DISTINCT source, ', ' ORDER BY source)
FROM queries, diverse_annotations(query) WHERE n BETWEEN 7 AND 11 GROUP BY n ORDER BY n;

-- Provenance needs the privilege to read ctid, and never looks into such a view.
SELECT n, string_agg(DISTINCT outcome(format(statement, query)), ' BUT ')
FROM queries, unnest(ARRAY[
    'SELECT count(DISTINCT (source, row_id)) FROM answer_provenance(%L)',
    'SELECT query_volume(%L, ''provenance'')',
    'SELECT max(volume) FROM diverse_topk(%L, 99, ''provenance'', options => ''{"strategy": "join"}'')'
]) statement
WHERE n IN (1, 3) OR n BETWEEN 6 AND 11
GROUP BY n ORDER BY n;

SET row_security = off;
SELECT count(*) FROM diverse_topk('SELECT * FROM open JOIN guarded USING (k)', 9, options => '{"strategy": "join"}');
RESET row_security;

-- Names that come before pg_catalog's change the user's query, and nothing of ours.
RESET ROLE;
CREATE SCHEMA hostile;
GRANT USAGE ON SCHEMA hostile TO PUBLIC;
DO $$
DECLARE
    signature text;
BEGIN
    FOREACH signature IN ARRAY ARRAY[
        'to_jsonb(anyelement)', 'oidsend(oid)', 'tidsend(tid)', 'byteacat(bytea, bytea)', 'string_agg(bytea, bytea)',
        'int8(integer)', 'float8(integer)', 'int4eq(integer, integer)', 'texteq(text, text)', 'hashint4(integer)']
    LOOP
        EXECUTE format('CREATE FUNCTION hostile.%s RETURNS boolean LANGUAGE plpgsql AS %L',
                       signature, 'BEGIN RAISE ''hijacked''; END');
    END LOOP;
END $$;
CREATE OPERATOR hostile.= (LEFTARG = integer, RIGHTARG = integer, FUNCTION = hostile.int4eq);
CREATE OPERATOR hostile.= (LEFTARG = text, RIGHTARG = text, FUNCTION = hostile.texteq);
CREATE OPERATOR hostile.|| (LEFTARG = bytea, RIGHTARG = bytea, FUNCTION = hostile.byteacat);
CREATE DOMAIN hostile.jsonb AS integer;
CREATE DOMAIN hostile.float8 AS integer;
SET ROLE regress_voldiv_user;
SET search_path = hostile, pg_catalog, public;
\set q '''SELECT DISTINCT g.k, note FROM guarded g JOIN of_open o ON g.k OPERATOR(pg_catalog.=) o.k'''
SELECT max(volume) FROM diverse_topk(:q, 9, vol_elem() + vol_provenance() + vol_score('k') + vol_ball('{k}'));
SELECT max(volume) FROM diverse_topk(:q, 9, vol_elem() + vol_provenance() + vol_score('k') + vol_ball('{k}'),
                                     given => '[{"k": 1, "note": "public 1"}]', options => '{"strategy": "join"}');
SELECT (SELECT count(*) FROM diverse_rows(NULL::guarded, :q, 9)), (SELECT count(*) FROM diverse_explain(:q, 9)) > 0,
       (SELECT count(*) FROM diverse_records(:q, 9) AS t(k bigint, note text)), query_volume(:q),
       (SELECT count(*) FROM answer_provenance(:q)), (SELECT count(*) FROM diverse_annotations(:q)),
       (SELECT count(*) FROM volume_attributes(:q));
SELECT volume(g, 2 * vol_hierarchy()), diverse_agg(k, 1, 'pos' ORDER BY k), value_weights(k, 'frequency'),
       diversity_sum(g, 'hamming'), diversity_min(k, 'euclidean'), diversity_weitzman(g, 'prefix'),
       volume_distance(1, 2, 'pos'), volume_marginal(1, 2, 'elem'), weitzman('{{0,3},{3,0}}')
FROM guarded g;

RESET search_path;
RESET ROLE;
SET client_min_messages = warning;
DROP OWNED BY regress_voldiv_user, regress_voldiv_owner CASCADE;
DROP ROLE regress_voldiv_user, regress_voldiv_owner;
