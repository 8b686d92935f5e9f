-- A view is opened only if the caller could have written it and read the same.
\pset format unaligned
\pset tuples_only on
CREATE ROLE regress_voldiv_clerk;
CREATE SCHEMA private;
CREATE TABLE staff AS SELECT 'sales' AS team, 'hidden-1' AS badge;
CREATE TABLE pay AS SELECT 'hidden-1' AS badge, 'A' AS band;
CREATE TABLE private.staff AS TABLE staff;
CREATE TABLE partly AS TABLE staff;
CREATE TABLE guarded AS TABLE staff;
ALTER TABLE guarded ENABLE ROW LEVEL SECURITY;
CREATE POLICY everything ON guarded USING (true);
CREATE FUNCTION private.people() RETURNS SETOF staff LANGUAGE plpgsql STABLE SECURITY DEFINER
    AS 'BEGIN RETURN QUERY TABLE staff; END';
CREATE FUNCTION private.decode(text) RETURNS text LANGUAGE plpgsql IMMUTABLE AS 'BEGIN RETURN $1; END';
CREATE FUNCTION private.append(text[], text) RETURNS text[] LANGUAGE sql IMMUTABLE RETURN $1 || $2;
CREATE AGGREGATE private.collect(text) (SFUNC = private.append, STYPE = text[]);
CREATE OPERATOR private.== (LEFTARG = text, RIGHTARG = text, FUNCTION = texteq);
CREATE DOMAIN private.code AS text;
CREATE VIEW granted AS TABLE staff;
CREATE VIEW ungranted AS TABLE staff;
CREATE VIEW private.granted AS TABLE staff;

CREATE TABLE bodies (name text, item text, condition text DEFAULT 'true', options text DEFAULT '');
INSERT INTO bodies (name, item) VALUES
    ('open_table', 'staff'),
    ('open_nested', 'granted'),
    ('open_grouped', '(SELECT team, max(badge) AS badge FROM staff GROUP BY team)'),
    ('open_with', '(WITH w AS MATERIALIZED (TABLE staff) TABLE w)'),
    ('shut_schema', 'private.staff'),
    ('shut_columns', 'partly'),
    ('shut_row_security', 'guarded'),
    ('shut_set_function', 'private.people()'),
    ('shut_function', '(SELECT team, private.decode(badge) AS badge FROM staff)'),
    ('shut_aggregate', '(SELECT team, (private.collect(badge))[1] AS badge FROM staff GROUP BY 1)'),
    ('shut_type', '(SELECT team, badge::private.code AS badge FROM staff)'),
    ('shut_nested', 'ungranted'),
    ('shut_nested_schema', 'private.granted'),
    ('shut_with', '(WITH w AS MATERIALIZED (TABLE private.staff) TABLE w)'),
    ('shut_values', $$(SELECT * FROM (VALUES ('sales', 'hidden-1'), ('x', 'y')) v(team, badge))$$),
    ('shut_select', $$(SELECT 'sales' AS team, 'hidden-1' AS badge UNION SELECT 'x', 'y')$$),
    ('shut_array', $$(SELECT 'sales' AS team, badge FROM unnest('{hidden-1}'::text[]) badge)$$);
INSERT INTO bodies (name, item)
SELECT 'shut_returning', format('(SELECT team, %s AS badge FROM staff)',
    CASE WHEN current_setting('server_version_num')::integer < 170000 THEN 'badge::private.code'
         ELSE $$json_value(to_jsonb(badge), '$' RETURNING private.code ERROR ON ERROR)$$ END);
INSERT INTO bodies (name, item, condition) VALUES
    ('open_constant', 'staff', $$upper(team) <> 'X'$$),
    ('shut_operator', 'staff', 'team OPERATOR(private.==) team'),
    ('shut_sublink', 'staff', 'team = (SELECT team FROM private.staff)');
INSERT INTO bodies (name, item, options) VALUES
    ('open_invoker', 'guarded', 'WITH (security_invoker)'),
    ('shut_invoker_schema', 'private.staff', 'WITH (security_invoker)'),
    ('shut_barrier', 'staff', 'WITH (security_barrier)'),
    ('shut_view_columns', 'staff', '');
DO $$
DECLARE
    body bodies;
BEGIN
    FOR body IN TABLE bodies LOOP
        EXECUTE format('CREATE VIEW %I %s AS SELECT team, band, 1 AS extra FROM %s s JOIN pay USING (badge) WHERE %s',
                       body.name, body.options, body.item, body.condition);
    END LOOP;
END $$;
GRANT SELECT ON ALL TABLES IN SCHEMA public, private TO regress_voldiv_clerk;
REVOKE SELECT ON partly, ungranted, shut_view_columns FROM regress_voldiv_clerk;
GRANT SELECT (team) ON partly TO regress_voldiv_clerk;
GRANT SELECT (team, band) ON shut_view_columns TO regress_voldiv_clerk;

CREATE FUNCTION look_into(view text, OUT tuples bigint, OUT shows_key boolean, OUT provenance text)
LANGUAGE plpgsql AS $$
DECLARE
    query text := 'SELECT team, band FROM ' || view;
BEGIN
    SELECT count(*), bool_or(tuple::text LIKE '%hidden%') INTO tuples, shows_key FROM diverse_annotations(query);
    SELECT string_agg(source::text, ' ' ORDER BY source::text) INTO provenance FROM answer_provenance(query);
EXCEPTION WHEN insufficient_privilege OR feature_not_supported THEN
    provenance := SQLERRM;
END $$;
SET ROLE regress_voldiv_clerk;
SELECT name, l.* FROM bodies, look_into(name) l ORDER BY name COLLATE "C";

-- With the schema, what was in it is no secret.
RESET ROLE;
GRANT USAGE ON SCHEMA private TO regress_voldiv_clerk;
SET ROLE regress_voldiv_clerk;
SELECT string_agg(name, ' ' ORDER BY name COLLATE "C") FROM bodies, look_into(name) WHERE NOT shows_key;

-- Constants are as secret as the definitions of views.
RESET ROLE;
BEGIN;
REVOKE SELECT ON pg_rewrite FROM PUBLIC;
SET LOCAL ROLE regress_voldiv_clerk;
SELECT * FROM look_into('open_constant');
ROLLBACK;

-- A foreign table is read through the owner's user mapping, also as a partition.
CREATE FOREIGN DATA WRAPPER nowhere;
CREATE SERVER far FOREIGN DATA WRAPPER nowhere;
CREATE USER MAPPING FOR CURRENT_USER SERVER far;
CREATE TABLE sharded (LIKE staff) PARTITION BY LIST (team);
CREATE TABLE near PARTITION OF sharded FOR VALUES IN ('sales');
CREATE FOREIGN TABLE remote PARTITION OF sharded FOR VALUES IN ('other') SERVER far;
INSERT INTO near TABLE staff;
CREATE VIEW by_mapping AS SELECT team, band FROM sharded JOIN pay USING (badge) WHERE team = 'sales';
GRANT SELECT ON sharded, by_mapping TO regress_voldiv_clerk;
SET ROLE regress_voldiv_clerk;
SELECT * FROM look_into('by_mapping');
RESET ROLE;

-- Nothing inside a security barrier or a policy is rewritten: a cast would show the value.
CREATE TABLE kv AS SELECT * FROM (VALUES (1, '1'), (2, 'secret'), (3, '3')) v(id, val);
CREATE FUNCTION is_int(t text) RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS $$BEGIN RETURN t ~ '^\d+$'; END$$;
CREATE VIEW barrier WITH (security_barrier) AS
WITH n AS (SELECT * FROM kv WHERE is_int(val)) SELECT a.id FROM n a, n b WHERE a.val::integer > 1;
CREATE TABLE policed AS SELECT generate_series(1, 3) AS id;
ALTER TABLE policed ENABLE ROW LEVEL SECURITY;
CREATE POLICY numbers ON policed
USING (id IN (WITH n AS (SELECT * FROM kv WHERE is_int(val)) SELECT a.id FROM n a, n b WHERE a.val::integer > 1));
GRANT SELECT ON barrier, policed, kv TO regress_voldiv_clerk;
SET ROLE regress_voldiv_clerk;
SELECT tuple FROM diverse_annotations('TABLE barrier');
SELECT tuple FROM diverse_annotations('TABLE policed');
SELECT answer, source FROM answer_provenance('TABLE policed');

-- A scalar subquery without FROM, in a view or in a policy, keeps no view shut.
RESET ROLE;
CREATE TABLE tenants AS SELECT i AS id, i % 2 AS tenant FROM generate_series(1, 4) i;
ALTER TABLE tenants ENABLE ROW LEVEL SECURITY;
CREATE POLICY own ON tenants USING (tenant = (SELECT 1));
CREATE VIEW tenant_pairs WITH (security_invoker) AS
SELECT a.id, b.id AS other FROM tenants a JOIN tenants b USING (tenant) WHERE a.id > (SELECT 1);
GRANT SELECT ON tenants, tenant_pairs TO regress_voldiv_clerk;
SET ROLE regress_voldiv_clerk;
SELECT source, tuple FROM diverse_annotations('TABLE tenant_pairs') ORDER BY 1, 2;

-- No hint names a table of a shut view or of a policy.
SELECT query_volume('SELECT FROM open_table, shut_columns, policed', vol_provenance('{"partly": 1}'));

RESET ROLE;
SET client_min_messages = warning;
DROP OWNED BY regress_voldiv_clerk;
DROP ROLE regress_voldiv_clerk;
