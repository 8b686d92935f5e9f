-- hstore as a set, and ltree as a hierarchy.
-- Requires: hstore ltree
\set ECHO none
\i test/sql/error_of.sql
\i test/sql/oracle.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on
SET jit = off;

-- Neither need be on the search_path, and a namesake is not mistaken for one.
CREATE SCHEMA modules;
CREATE EXTENSION hstore SCHEMA modules;
CREATE EXTENSION ltree SCHEMA modules;
CREATE TYPE ltree AS ENUM ('a.b');
SELECT volume('a.b'::ltree, 'hierarchy'), volume('a.b'::modules.ltree, 'hierarchy');
DROP TYPE ltree;
SET search_path = public, modules;

CREATE TABLE goods (attributes hstore, tags integer[]);
INSERT INTO goods VALUES ('a=>1, b=>1', '{1}'), ('a=>1, b=>2, c=>NULL', '{1}'), ('', NULL), (NULL, '{2}');
SELECT volume(g, vol_set('{attributes}')), volume(g, 'set'),
       volume(g, vol_set('{attributes}', '{"attributes": {"{\"a\": \"1\"}": 10}}'))
FROM goods g;
SELECT error_of('SELECT query_volume(''SELECT attributes FROM goods'', ''set'')');
SELECT query_volume('SELECT attributes FROM goods', vol_set(ARRAY['attributes']));

-- a, a.b, a.b.c, a.c, b, b.b
SELECT volume(p, 'hierarchy'), volume(p, 'pos') FROM unnest('{a.b.c,a.c,a,b.b,"",NULL}'::ltree[]) p;

-- The next column goes on from a path's end, and its values are not labels.
SELECT volume(r, 'hierarchy'), volume(r, vol_hierarchy(weights => '{"path": 10}'))
FROM (VALUES ('a'::ltree, 'a'), ('a.a', NULL), ('', 'a')) r(path, name);

-- Against the oracle, which is given each answer's prefixes as a set.
CREATE TABLE categories (id integer, path ltree);
CREATE TABLE products (category integer, brand integer, size integer);
CREATE FUNCTION prefixes(answer jsonb, levels text[]) RETURNS text[] LANGUAGE plpgsql AS $$
DECLARE
    level text;
    step text;
    prefix text := '';
    prefixes text[] := '{}';
BEGIN
    FOREACH level IN ARRAY levels LOOP
        EXIT WHEN answer ->> level IS NULL;
        FOREACH step IN ARRAY string_to_array(answer ->> level, '.') LOOP
            prefix := format('%s/%s=%s', prefix, level, step);
            prefixes := prefixes || prefix;
        END LOOP;
    END LOOP;
    RETURN prefixes;
END $$;

CREATE FUNCTION trial(levels text[]) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    query text := 'SELECT path, brand, size, id FROM categories JOIN products ON category = id';
    assignment volume_assignment := vol_hierarchy(levels, decay => random_of(0, 0.5));
    decay numeric := coalesce(assignment::text::jsonb -> 'decay', '0');
    strategy text;
    total integer := 0;
BEGIN
    TRUNCATE categories, products;
    INSERT INTO categories
    SELECT id % 3, CASE WHEN random() < 0.9 THEN subpath(concat_ws('.', random_int(1, 2), random_int(1, 2), random_int(1, 3), 0)::ltree,
                                                         0, random_int(0, 3)) END
    FROM generate_series(1, 9) id;
    INSERT INTO products SELECT random_int(0, 2), nullif(random_int(0, 3), 0), random_int(1, 2) FROM generate_series(1, 7);

    FOREACH strategy IN ARRAY '{scan,join}'::text[] LOOP
        PERFORM oracle_load(query, 0 * vol_pos('{id}'));
        INSERT INTO oracle_thing SELECT place, unnest(prefixes(answer, levels)), 1, decay FROM oracle_answer;
        ASSERT abs(query_volume(query, assignment) - oracle_volume()) < 1e-9;
        total := total + oracle_check(query, 12, assignment, jsonb_build_object('strategy', strategy));
    END LOOP;
    RETURN total;
END $$;
SELECT setseed(0.5);
SELECT levels, sum(trial(levels::text[])) > 150
FROM unnest('{"{path}","{path,brand}","{brand,path}","{id,brand,path,size}"}'::text[]) levels, generate_series(1, 12)
GROUP BY levels ORDER BY levels COLLATE "C";

-- A longer path can come at any time, so the last row is read and picked.
SELECT answer FROM diverse_topk($$SELECT (i || CASE i WHEN 6000 THEN '.x.y' ELSE '.x' END)::ltree AS path,
                                         hstore(ARRAY['a', 'k' || (i = 5999)::integer], ARRAY['1', '1']) AS attributes
                                  FROM generate_series(1, 6000) i$$, 2, vol_hierarchy('{path}') + vol_set('{attributes}'));
