-- What the queries read.  Every table and view has the columns k and n (small
-- numbers), t (text) and v.  There is a schema of them for each type of v.
--
-- What a call must never show the reader has 'secret' in its value, or is a table
-- whose name starts with hidden_.  Queries reach those only through views.

CREATE TYPE fuzz.mood AS ENUM ('sad', 'calm', 'glad');
CREATE TYPE fuzz.pair AS (x integer, y text);
CREATE DOMAIN fuzz.digit AS integer CHECK (VALUE BETWEEN 0 AND 9);

-- The oracle compares values as jsonb, so they must be equal just if that is.
-- Table u has the sibling type.  Features are those that rules can ask for.
CREATE TABLE fuzz.type (name text, type text, sibling text, features text[], samples text[]);
INSERT INTO fuzz.type VALUES
    ('integer', 'integer', 'bigint', '{equality}', '{1, 2, -1, 2147483647}'),
    ('numeric', 'numeric', 'numeric(6,3)', '{equality}', '{1, 1.00, 2.5, NaN}'),
    ('float', 'float8', 'float4', '{equality}', '{0, -0, 0.5, 2, NaN, Infinity}'),
    ('text', 'text', 'varchar(9)', '{equality}', '{a, A, "", "a ", é}'),
    ('char', 'char(3)', 'char(3)', '{equality}', '{p, "p ", pq, ""}'),
    ('boolean', 'boolean', 'boolean', '{equality}', '{t, f}'),
    ('date', 'date', 'timestamp', '{equality}', '{2024-02-29, 1999-12-31, 0044-03-15 BC}'),
    ('interval', 'interval', 'interval', '{equality}', '{1 day, -3 hours, 1 year 0.5 seconds}'),
    ('bytea', 'bytea', 'bytea', '{equality}', ARRAY['\x', '\x00', '\x00ff']),
    ('inet', 'inet', 'inet', '{equality}', '{192.0.2.1, 192.0.2.1/24, 2001:db8::1}'),
    ('range', 'int4range', 'int4range', '{equality}', ARRAY['[1,3)', '[1,2]', '(,5)', 'empty']),
    ('enum', 'fuzz.mood', 'fuzz.mood', '{equality}', '{sad, calm, glad}'),
    ('domain', 'fuzz.digit', 'integer', '{equality}', '{0, 1, 2, 9}'),
    ('composite', 'fuzz.pair', 'fuzz.pair', '{equality}', ARRAY['(1,a)', '(1,)', '(2,"")']),
    ('array', 'integer[]', 'integer[]', '{equality, array}', ARRAY['{}', '{1,2}', '{2,1,1}', '{3,NULL}']),
    ('jsonb', 'jsonb', 'jsonb', '{equality}', ARRAY['{"a": 1}', '{"a": 1.0}', '{}', '[null]']),
    ('json', 'json', 'json', '{}', ARRAY['{"a": 1}', '{"b": [2]}', '[]']),
    ('point', 'point', 'point', '{}', ARRAY['(0,0)', '(1,2)', '(0.5,-1)']);

-- Two dear guards, which a plan would check last if nothing fenced them in.
CREATE FUNCTION fuzz.is_number(t text) RETURNS boolean LANGUAGE plpgsql IMMUTABLE COST 1000
AS $$ BEGIN RETURN t IN ('1', '2'); END $$;
CREATE FUNCTION fuzz.is_public(t text) RETURNS boolean LANGUAGE plpgsql IMMUTABLE COST 1000
AS $$ BEGIN RETURN t IS DISTINCT FROM 'secret'; END $$;

-- A cheap condition that tells what it has seen.
CREATE FUNCTION fuzz.peek(t text) RETURNS boolean LANGUAGE plpgsql STABLE COST 0.01 AS $$
BEGIN
    IF t = 'secret' AND current_user = 'regress_fuzz_reader' THEN
        RAISE 'saw %', t;
    END IF;
    RETURN true;
END $$;

-- A sum of these differs each time, as a parallel sum of floats can.  The hash
-- keeps the sums of different groups apart.
CREATE UNLOGGED SEQUENCE fuzz.ticks;
GRANT ALL ON fuzz.ticks TO PUBLIC;
CREATE FUNCTION fuzz.tick(anyelement) RETURNS bigint LANGUAGE plpgsql STABLE
AS $$ BEGIN RETURN hashint8extended(nextval('fuzz.ticks'), 0); END $$;

CREATE FUNCTION fuzz.random_rows(count integer, samples text[])
RETURNS TABLE (k integer, n integer, t text, v text) LANGUAGE plpgsql AS $$
BEGIN
    FOR i IN 1..count LOOP
        k := fuzz.one_of('{1, 1, 2, 2, 3, 3, 4, 4, 5, NULL}');
        n := fuzz.one_of('{0, 1, 1, 2, 3, 3, NULL}');
        t := fuzz.one_of('{1, 2, 2, a, b, NULL}');
        v := fuzz.one_of(samples || samples || '{NULL}');
        RETURN NEXT;
    END LOOP;
END $$;

-- In the script, @ is the schema, and @_private one that the reader cannot use.
CREATE PROCEDURE fuzz.create_tables(type fuzz.type) LANGUAGE plpgsql AS $procedure$
BEGIN
    EXECUTE replace(format($script$
        CREATE SCHEMA @ AUTHORIZATION regress_fuzz_owner;
        CREATE SCHEMA @_private AUTHORIZATION regress_fuzz_owner;
        CREATE TABLE @.stock AS
            SELECT k, n, t, v::%1$s, i FROM fuzz.random_rows(105, %3$L) WITH ORDINALITY r(k, n, t, v, i);
        GRANT SELECT ON @.stock TO regress_fuzz_owner;
        SET LOCAL ROLE regress_fuzz_owner;

        CREATE TABLE @.r AS SELECT k, n, t, v FROM @.stock WHERE i BETWEEN 1 AND 10;
        CREATE INDEX ON @.r (k);
        CREATE TABLE @.s AS SELECT k, n, t, v FROM @.stock WHERE i BETWEEN 8 AND 15;
        CREATE TABLE @.u AS SELECT k::bigint, n::numeric(3, 1), t::varchar, v::%2$s FROM @.stock WHERE i BETWEEN 16 AND 23;
        CREATE TABLE @.empty (LIKE @.r);
        CREATE TABLE @.parted (LIKE @.r) PARTITION BY LIST (k);
        CREATE TABLE @.low PARTITION OF @.parted FOR VALUES IN (1, 2);
        CREATE TABLE @.high PARTITION OF @.parted DEFAULT;
        INSERT INTO @.parted SELECT k, n, t, v FROM @.stock WHERE i BETWEEN 24 AND 32;
        CREATE TABLE @.parent AS SELECT k, n, t, v FROM @.stock WHERE i BETWEEN 55 AND 59;
        CREATE TABLE @.child AS SELECT k, n, t, v FROM @.stock WHERE i BETWEEN 58 AND 61;
        ALTER TABLE @.child INHERIT @.parent;
        CREATE MATERIALIZED VIEW @.snapshot AS TABLE @.s;
        CREATE TABLE @.crowd AS SELECT i::integer %% 5 + 1 AS k, n, t, v FROM @.stock;

        CREATE TABLE @.guarded AS
            SELECT k, n, CASE WHEN i > 40 THEN 'secret' ELSE t END AS t, v FROM @.stock WHERE i BETWEEN 33 AND 44;
        ALTER TABLE @.guarded ENABLE ROW LEVEL SECURITY;
        CREATE POLICY public_rows ON @.guarded USING (fuzz.is_public(t));
        CREATE FUNCTION @.inlined() RETURNS SETOF @.guarded LANGUAGE sql STABLE AS 'TABLE @.guarded';
        CREATE TABLE @_private.hidden_staff AS
            SELECT k, n, t, v, 'secret' || i %% 4 AS badge, i <= 50 AS shown FROM @.stock WHERE i BETWEEN 45 AND 54;
        CREATE TABLE @.hidden_members AS SELECT * FROM @_private.hidden_staff WHERE shown;
        ALTER TABLE @.hidden_members ENABLE ROW LEVEL SECURITY;
        CREATE FUNCTION @_private.hidden_people() RETURNS SETOF @_private.hidden_staff
            LANGUAGE plpgsql STABLE SECURITY DEFINER ROWS 6
            AS 'BEGIN RETURN QUERY SELECT * FROM @_private.hidden_staff WHERE shown; END';

        CREATE VIEW @.open_view AS SELECT a.k, b.n, a.t, b.v FROM @.r a JOIN @.s b USING (k);
        CREATE VIEW @.invoker_view WITH (security_invoker) AS
            SELECT a.k, b.n, a.t, b.v FROM @.guarded a JOIN @.s b USING (k);
        CREATE VIEW @.schema_view AS
            SELECT a.k, b.n, a.t, b.v FROM @_private.hidden_staff a JOIN @_private.hidden_staff b USING (badge)
            WHERE a.shown AND b.shown;
        CREATE VIEW @.function_view AS
            SELECT a.k, b.n, a.t, b.v FROM @_private.hidden_people() a JOIN @_private.hidden_people() b USING (badge);
        CREATE VIEW @.policy_view AS
            SELECT a.k, b.n, a.t, b.v FROM @.hidden_members a JOIN @.hidden_members b USING (badge);
        CREATE TABLE @.hidden_drafts AS TABLE @.guarded;
        CREATE VIEW @.granted_barrier_view WITH (security_barrier) AS SELECT * FROM @.hidden_drafts WHERE fuzz.is_public(t);
        CREATE VIEW @.nested_view AS SELECT a.k, b.n, a.t, a.v FROM @.schema_view a JOIN @.r b USING (k);
        GRANT USAGE ON SCHEMA @ TO regress_fuzz_reader;
        RESET ROLE;
        DROP TABLE @.stock;
        SET LOCAL ROLE regress_fuzz_owner;
        GRANT SELECT ON ALL TABLES IN SCHEMA @, @_private TO regress_fuzz_reader;

        -- From here on, the reader has only what is granted by name.
        CREATE TABLE @.denied AS TABLE @.s;
        CREATE TABLE @.some_columns AS SELECT *, 'secret' AS badge FROM @.s;
        GRANT SELECT (k, n, t, v) ON @.some_columns TO regress_fuzz_reader;
        CREATE TABLE @.hidden_notes AS TABLE @.guarded;
        CREATE VIEW @.column_view AS
            SELECT a.k, b.n, a.t, b.v FROM @.some_columns a JOIN @.some_columns b USING (k, badge);
        CREATE VIEW @.barrier_view WITH (security_barrier) AS SELECT * FROM @.hidden_notes WHERE fuzz.is_public(t);
        CREATE VIEW @.fenced_view WITH (security_barrier) AS
            WITH w AS (SELECT * FROM @.hidden_notes WHERE fuzz.is_number(t))
            SELECT a.k, b.n, a.t, b.v FROM w a JOIN w b USING (k) WHERE a.t::integer > 0;
        GRANT SELECT ON @.column_view, @.barrier_view, @.fenced_view TO regress_fuzz_reader;

        ANALYZE @.r, @.s, @.u, @.empty, @.parted, @.parent, @.child, @.snapshot, @.crowd, @.guarded,
                @.denied, @.some_columns, @.hidden_notes, @.hidden_members, @.hidden_drafts,
                @_private.hidden_staff;
        RESET ROLE;
    $script$, type.type, type.sibling, type.samples), '@', 'fuzz_' || type.name);
END $procedure$;

DO $$
DECLARE
    type fuzz.type;
BEGIN
    PERFORM fuzz.start_from(0);
    FOR type IN SELECT * FROM fuzz.type ORDER BY name COLLATE "C" LOOP
        CALL fuzz.create_tables(type);
    END LOOP;
END $$;
