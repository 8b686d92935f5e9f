-- A view on every function and operator, in the schema "uses", for tests that
-- run them all somewhere unusual.  Each has one row, with the text "result".
--
-- The data has only letters that LATIN1 has.

CREATE TABLE legs (id integer PRIMARY KEY, src text, dst text, "société" text, tags text[], x float8, y float8, score numeric);
INSERT INTO legs
SELECT n, towns[n % 5 + 1], towns[n * n % 7 % 5 + 1], (ARRAY['Aérien', 'Øst', 'Señor'])[n % 3 + 1],
       ARRAY['é' || n % 4, 'ß' || n % 6], n % 7, n * n % 11, n / 8.0
FROM generate_series(1, 24) n, (VALUES (ARRAY['Zürich', 'Málaga', 'Nîmes', 'Århus', 'Oslo'])) t(towns);
ANALYZE legs;

CREATE TABLE assignments (id serial, assignment volume_assignment, several volume_assignment[]);
INSERT INTO assignments (assignment) VALUES
    (NULL), ('pos'), (vol_provenance('{"legs": 2}')),
    (vol_pos('{société,src}', '{"src": {"Zürich": 3, "a \"b\"\\\t\n": 0.1}}', 1 / 3.0::float8)),
    (1e-300 * vol_elem('{src,dst}') + vol_set('{tags}') + vol_hierarchy('{src,dst}') + vol_score('score')),
    (vol_ball('{x,y}', pi(), true) + vol_gaussian('{x,y,id}', sqrt(2), samples => 64)),
    ((SELECT vol_pos('{id}', value_weights(n, 'rarity')) FROM (SELECT generate_series(1, 3000) AS id) n));
UPDATE assignments SET several = ARRAY[assignment, NULL, 'elem'];

CREATE VIEW trips AS
SELECT a.id, a.src, a."société", b.id AS second, b.dst FROM public.legs a JOIN public.legs b ON b.src = a.dst;
CREATE VIEW triangles AS
SELECT a.id, b.id AS second, c.id AS third
FROM public.legs a JOIN public.legs b ON b.src = a.dst JOIN public.legs c ON c.src = b.dst AND c.dst = a.src;

CREATE SCHEMA uses;

-- Each of these runs on both paths, and as "auto" chooses.
CREATE VIEW strategies AS
SELECT strategy, jsonb_build_object('strategy', strategy) AS options FROM unnest('{auto,join,scan}'::text[]) strategy;

-- On the join path, ties would fall differently in another encoding.
CREATE FUNCTION tie_breaker() RETURNS volume_assignment RETURN 2 ^ -5 * vol_score('id') + 2 ^ -10 * vol_score('second');

CREATE VIEW uses.diverse_topk AS
SELECT json_agg(json_build_array(strategy, rank, gain, volume, answer) ORDER BY strategy, rank)::text AS result
FROM strategies, diverse_topk('SELECT * FROM public.trips WHERE src <> $1', 3,
                              vol_pos(weights => '{"société": {"Øst": 4}}') + tie_breaker(), '{Nîmes}',
                              '[{"src": "Zürich", "société": "Señor"}]', options);
CREATE VIEW uses.turns AS
SELECT json_agg(answer -> 'id' ORDER BY rank)::text AS result
FROM diverse_topk('SELECT * FROM public.legs ORDER BY id', 7, vol_share('{société}', '{"société": {"Øst": 2}}') + vol_order(5)
                  + vol_spread('{x}') + vol_facility('{x,y}', 16));
CREATE VIEW uses.preview AS
SELECT json_agg(answer -> 'id' ORDER BY rank)::text AS result
FROM diverse_topk('SELECT * FROM public.legs ORDER BY id', 4, vol_auto('{id,société,tags}'));
CREATE VIEW uses.other_types AS
SELECT json_build_array(
    (SELECT json_agg(answer) FROM diverse_topk(query, 2::bigint, params => params, given => answers)),
    (SELECT json_agg(id) FROM diverse_rows(NULL::legs, 'SELECT * FROM public.legs ORDER BY id', 2::bigint)),
    (SELECT json_agg(id) FROM diverse_records(query, 2, params => params) AS r(id integer)),
    (SELECT value FROM diverse_explain(query, 2, params => params) WHERE item = 'answers'),
    query_volume(query, params => params),
    (SELECT count(*) FROM answer_provenance(query, params, answers)),
    (SELECT count(*) FROM diverse_annotations(query, params => params)),
    (SELECT count(*) FROM volume_attributes(query, params => params)),
    ARRAY[7::voldiv_argument])::text AS result
FROM (VALUES ('SELECT id FROM public.legs WHERE id < $1 ORDER BY id', ARRAY[5], '[{"id": 1}]'::json)) call(query, params, answers);
CREATE VIEW uses.cyclic AS
SELECT json_agg(volume ORDER BY strategy, rank)::text AS result
FROM strategies, diverse_topk('TABLE public.triangles', 2, 'elem', options => options);
CREATE VIEW uses.provenance AS
SELECT json_agg(volume ORDER BY strategy, rank)::text AS result
FROM strategies, diverse_topk('TABLE public.trips', 2, vol_provenance(), options => options);
CREATE VIEW uses.diverse_rows AS
SELECT json_agg(t)::text AS result
FROM strategies, diverse_rows(NULL::trips, 'TABLE public.trips', 2, vol_elem('{src,dst}') + tie_breaker(), options => options) t;
CREATE VIEW uses.diverse_records AS
SELECT json_agg(t ORDER BY t::text COLLATE "C")::text AS result
FROM strategies, diverse_records('SELECT src, dst FROM public.trips WHERE id < 3', 99, options => options) AS t(src text, dst text);
CREATE VIEW uses.diverse_explain AS
SELECT json_agg(value ORDER BY strategy, item)::text AS result
FROM strategies, diverse_explain('TABLE public.trips', 3, options => options)
WHERE item IN ('strategy', 'volume', 'upper_bound');
CREATE VIEW uses.search AS
SELECT json_agg(volume ORDER BY method, rank)::text AS result
FROM unnest('{exact,improve}'::text[]) method,
     diverse_topk('TABLE public.legs', 3, vol_set('{tags}') + 0.5 * vol_score('score') + vol_hierarchy('{src,dst}') * 2,
                  options => jsonb_build_object('search', method, 'cost', 'x', 'budget', 9, 'max_per', '{"société": 1}'::jsonb));
CREATE VIEW uses.query_volume AS
SELECT json_agg(query_volume('TABLE public.legs', assignment) ORDER BY id)::text || query_volume('TABLE public.trips') AS result
FROM assignments WHERE assignment IS NOT NULL;
CREATE VIEW uses.answer_provenance AS
SELECT json_agg(legs.id ORDER BY legs.id)::text AS result
FROM answer_provenance('SELECT src, dst FROM public.trips', answers => '[{"src": "Zürich", "dst": "Málaga"}]')
JOIN legs ON legs.tableoid = source AND legs.ctid = row_id;
CREATE VIEW uses.diverse_annotations AS
SELECT json_build_array(count(*), max(best), min(tuple ->> 'société' COLLATE "C"))::text AS result
FROM diverse_annotations('TABLE public.trips');
CREATE VIEW uses.volume_attributes AS
SELECT json_agg(members ORDER BY members::text COLLATE "C")::text AS result
FROM volume_attributes('SELECT "société" FROM public.legs');

CREATE VIEW uses.volume AS
SELECT json_build_array(volume(l, 'pos'), volume(l, vol_ball('{x,y}')), volume(l, vol_gaussian('{x,y,id}', samples => 64)))::text AS result
FROM legs l;
CREATE VIEW uses.moving_volume AS
SELECT json_agg(volume ORDER BY id)::text AS result
FROM (SELECT id, volume(dst, 'pos') OVER (ORDER BY id ROWS 2 PRECEDING) FROM legs) w;
CREATE VIEW uses.diverse_agg AS SELECT diverse_agg(src, 3, 'pos' ORDER BY id)::text AS result FROM legs;
CREATE VIEW uses.default_assignment AS SELECT volume(l) || diverse_agg(src, 3 ORDER BY id)::text AS result FROM legs l;
CREATE VIEW uses.diverse_rank AS
SELECT json_agg(rank ORDER BY id)::text AS result
FROM (SELECT id, diverse_rank((dst, "société"), 2) OVER (PARTITION BY src ORDER BY id) AS rank FROM legs) w;
CREATE VIEW uses.value_weights AS SELECT (value_weights(src, 'frequency') #> '{value,Zürich}')::text AS result FROM legs;
CREATE VIEW uses.diversity AS
SELECT json_build_array(diversity_sum((src, dst), 'hamming'), diversity_min((x, y), 'euclidean'),
                        diversity_weitzman((src, dst), 'prefix'), weitzman('{{0,3},{3,0}}'))::text AS result
FROM legs;
CREATE VIEW uses.distances AS
SELECT json_build_array(volume_distance(a, b, 'pos'), volume_marginal(a, b, 'pos'))::text AS result
FROM legs a, legs b WHERE a.id = 1 AND b.id = 6;
CREATE VIEW uses.sieve AS
SELECT json_agg(id ORDER BY id)::text AS result FROM public.legs
WHERE volume_sieve('{1,pos,9,1,src,pg_catalog.text,-1,Infinity,cover,Zürich,contest,0,1}', src);
CREATE VIEW uses.assignments AS
SELECT json_agg(a ORDER BY id)::text AS result FROM assignments a WHERE length(assignment::text) < 1000;

CREATE FUNCTION all_uses() RETURNS TABLE (name name, result text) LANGUAGE plpgsql AS $$
BEGIN
    FOR name IN SELECT relname FROM pg_class WHERE relnamespace = 'uses'::regnamespace ORDER BY 1 LOOP
        EXECUTE format('TABLE uses.%I', name) INTO STRICT result;
        RETURN NEXT;
    END LOOP;
END $$;

-- What the extension has and no view above reaches, even as the support
-- function of an aggregate, an operator or the type.
CREATE VIEW unused AS
WITH RECURSIVE reached(class, object) AS (
    SELECT 'pg_rewrite'::regclass::oid, r.oid
    FROM pg_rewrite r JOIN pg_class c ON c.oid = ev_class WHERE relnamespace = to_regnamespace('uses')
    UNION
    SELECT refclassid, refobjid FROM reached JOIN pg_depend ON (classid, objid) = (class, object)
)
SELECT pg_describe_object(classid, objid, 0) AS object
FROM pg_depend JOIN pg_extension e ON e.oid = refobjid AND refclassid = 'pg_extension'::regclass
WHERE extname = 'voldiv' AND deptype = 'e' AND classid IN ('pg_proc'::regclass, 'pg_operator'::regclass)
  AND (classid, objid) NOT IN (TABLE reached);
