-- voldiv 0.1.0, written by "scripts/release-fixture 7e3b92ef37afcc839f99508bef6d1028f587f7f3".  Do not edit.
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA released;
CREATE SCHEMA uses;
CREATE EXTENSION IF NOT EXISTS voldiv WITH SCHEMA public;
COMMENT ON EXTENSION voldiv IS 'diverse answers of a query, by the volume that they cover';
CREATE FUNCTION public.all_uses() RETURNS TABLE(name name, result text)
    LANGUAGE plpgsql
    AS $$
BEGIN
    FOR name IN SELECT relname FROM pg_class WHERE relnamespace = 'uses'::regnamespace ORDER BY 1 LOOP
        EXECUTE format('TABLE uses.%I', name) INTO STRICT result;
        RETURN NEXT;
    END LOOP;
END $$;
CREATE FUNCTION public.tie_breaker() RETURNS public.volume_assignment
    LANGUAGE sql
    RETURN ((((2)::double precision ^ ('-5'::integer)::double precision) OPERATOR(public.*) public.vol_score('id'::text)) OPERATOR(public.+) (((2)::double precision ^ ('-10'::integer)::double precision) OPERATOR(public.*) public.vol_score('second'::text)));
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE public.assignments (
    id integer NOT NULL,
    assignment public.volume_assignment,
    several public.volume_assignment[]
);
CREATE SEQUENCE public.assignments_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.assignments_id_seq OWNED BY public.assignments.id;
CREATE TABLE public.legs (
    id integer NOT NULL,
    src text,
    dst text,
    "société" text,
    tags text[],
    x double precision,
    y double precision,
    score numeric
);
CREATE VIEW public.strategies AS
 SELECT strategy.strategy,
    jsonb_build_object('strategy', strategy.strategy) AS options
   FROM unnest('{auto,join,scan}'::text[]) strategy(strategy);
CREATE VIEW public.triangles AS
 SELECT a.id,
    b.id AS second,
    c.id AS third
   FROM ((public.legs a
     JOIN public.legs b ON ((b.src = a.dst)))
     JOIN public.legs c ON (((c.src = b.dst) AND (c.dst = a.src))));
CREATE VIEW public.trips AS
 SELECT a.id,
    a.src,
    a."société",
    b.id AS second,
    b.dst
   FROM (public.legs a
     JOIN public.legs b ON ((b.src = a.dst)));
CREATE VIEW public.unused AS
 WITH RECURSIVE reached(class, object) AS (
         SELECT ('pg_rewrite'::regclass)::oid AS oid,
            r.oid
           FROM (pg_rewrite r
             JOIN pg_class c ON ((c.oid = r.ev_class)))
          WHERE (c.relnamespace = (to_regnamespace('uses'::text))::oid)
        UNION
         SELECT pg_depend_1.refclassid,
            pg_depend_1.refobjid
           FROM (reached
             JOIN pg_depend pg_depend_1 ON (((pg_depend_1.classid = reached.class) AND (pg_depend_1.objid = reached.object))))
        )
 SELECT pg_describe_object(pg_depend.classid, pg_depend.objid, 0) AS object
   FROM (pg_depend
     JOIN pg_extension e ON (((e.oid = pg_depend.refobjid) AND (pg_depend.refclassid = ('pg_extension'::regclass)::oid))))
  WHERE ((e.extname = 'voldiv'::name) AND (pg_depend.deptype = 'e'::"char") AND (pg_depend.classid = ANY (ARRAY[('pg_proc'::regclass)::oid, ('pg_operator'::regclass)::oid])) AND (NOT ((pg_depend.classid, pg_depend.objid) IN ( SELECT reached.class,
            reached.object
           FROM reached))));
CREATE TABLE released.assignments (
    id integer,
    stored bytea,
    sent bytea,
    printed text
);
CREATE TABLE released.results (
    name name,
    result text
);
CREATE TABLE released.scripts (
    path text,
    sha256 text
);
CREATE VIEW uses.answer_provenance AS
 SELECT (json_agg(legs.id ORDER BY legs.id))::text AS result
   FROM (public.answer_provenance('SELECT src, dst FROM public.trips'::text, answers => '[{"dst": "Málaga", "src": "Zürich"}]'::jsonb) answer_provenance(answer, source, row_id)
     JOIN public.legs ON (((legs.tableoid = (answer_provenance.source)::oid) AND (legs.ctid = answer_provenance.row_id))));
CREATE VIEW uses.assignments AS
 SELECT (json_agg(a.* ORDER BY a.id))::text AS result
   FROM public.assignments a
  WHERE (length((a.assignment)::text) < 1000);
CREATE VIEW uses.cyclic AS
 SELECT (json_agg(diverse_topk.volume ORDER BY strategies.strategy, diverse_topk.rank))::text AS result
   FROM public.strategies,
    LATERAL public.diverse_topk('TABLE public.triangles'::text, 2, 'elem'::public.volume_assignment, options => strategies.options) diverse_topk(rank, gain, volume, answer);
CREATE VIEW uses.distances AS
 SELECT (json_build_array(public.volume_distance(a.*, b.*, 'pos'::public.volume_assignment), public.volume_marginal(a.*, b.*, 'pos'::public.volume_assignment)))::text AS result
   FROM public.legs a,
    public.legs b
  WHERE ((a.id = 1) AND (b.id = 6));
CREATE VIEW uses.diverse_agg AS
 SELECT (public.diverse_agg(legs.src, 3, 'pos'::public.volume_assignment ORDER BY legs.id))::text AS result
   FROM public.legs;
CREATE VIEW uses.diverse_annotations AS
 SELECT (json_build_array(count(*), max(diverse_annotations.best), min((diverse_annotations.tuple ->> ('société'::text COLLATE "C")))))::text AS result
   FROM public.diverse_annotations('TABLE public.trips'::text) diverse_annotations(node, parent, source, tuple, gain, best);
CREATE VIEW uses.diverse_explain AS
 SELECT (json_agg(diverse_explain.value ORDER BY strategies.strategy, diverse_explain.item))::text AS result
   FROM public.strategies,
    LATERAL public.diverse_explain('TABLE public.trips'::text, 3, options => strategies.options) diverse_explain(item, value)
  WHERE (diverse_explain.item = ANY (ARRAY['strategy'::text, 'volume'::text, 'upper_bound'::text]));
CREATE VIEW uses.diverse_records AS
 SELECT (json_agg(t.* ORDER BY ((t.*)::text COLLATE "C")))::text AS result
   FROM public.strategies,
    LATERAL public.diverse_records('SELECT src, dst FROM public.trips WHERE id < 3'::text, 99, options => strategies.options) t(src text, dst text);
CREATE VIEW uses.diverse_rows AS
 SELECT (json_agg(t.*))::text AS result
   FROM public.strategies,
    LATERAL public.diverse_rows(NULL::public.trips, 'TABLE public.trips'::text, 2, (public.vol_elem('{src,dst}'::text[]) OPERATOR(public.+) public.tie_breaker()), options => strategies.options) t(id, src, "société", second, dst);
CREATE VIEW uses.diverse_topk AS
 SELECT (json_agg(json_build_array(strategies.strategy, diverse_topk.rank, diverse_topk.gain, diverse_topk.volume, diverse_topk.answer) ORDER BY strategies.strategy, diverse_topk.rank))::text AS result
   FROM public.strategies,
    LATERAL public.diverse_topk('SELECT * FROM public.trips WHERE src <> $1'::text, 3, (public.vol_pos(weights => '{"société": {"Øst": 4}}'::jsonb) OPERATOR(public.+) public.tie_breaker()), '{Nîmes}'::text[], '[{"src": "Zürich", "société": "Señor"}]'::jsonb, strategies.options) diverse_topk(rank, gain, volume, answer);
CREATE VIEW uses.diversity AS
 SELECT (json_build_array(public.diversity_sum(ROW(legs.src, legs.dst), 'hamming'::text), public.diversity_min(ROW(legs.x, legs.y), 'euclidean'::text), public.diversity_weitzman(ROW(legs.src, legs.dst), 'prefix'::text), public.weitzman('{{0,3},{3,0}}'::double precision[])))::text AS result
   FROM public.legs;
CREATE VIEW uses.moving_volume AS
 SELECT (json_agg(w.volume ORDER BY w.id))::text AS result
   FROM ( SELECT legs.id,
            public.volume(legs.dst, 'pos'::public.volume_assignment) OVER (ORDER BY legs.id ROWS 2 PRECEDING) AS volume
           FROM public.legs) w;
CREATE VIEW uses.provenance AS
 SELECT (json_agg(diverse_topk.volume ORDER BY strategies.strategy, diverse_topk.rank))::text AS result
   FROM public.strategies,
    LATERAL public.diverse_topk('TABLE public.trips'::text, 2, public.vol_provenance(), options => strategies.options) diverse_topk(rank, gain, volume, answer);
CREATE VIEW uses.query_volume AS
 SELECT ((json_agg(public.query_volume('TABLE public.legs'::text, assignments.assignment) ORDER BY assignments.id))::text || public.query_volume('TABLE public.trips'::text)) AS result
   FROM public.assignments
  WHERE (assignments.assignment IS NOT NULL);
CREATE VIEW uses.search AS
 SELECT (json_agg(diverse_topk.volume ORDER BY method.method, diverse_topk.rank))::text AS result
   FROM unnest('{exact,improve}'::text[]) method(method),
    LATERAL public.diverse_topk('TABLE public.legs'::text, 3, ((public.vol_set('{tags}'::text[]) OPERATOR(public.+) ((0.5)::double precision OPERATOR(public.*) public.vol_score('score'::text))) OPERATOR(public.+) (public.vol_hierarchy('{src,dst}'::text[]) OPERATOR(public.*) (2)::double precision)), options => jsonb_build_object('search', method.method, 'cost', 'x', 'budget', 9, 'max_per', '{"société": 1}'::jsonb)) diverse_topk(rank, gain, volume, answer);
CREATE VIEW uses.value_weights AS
 SELECT ((public.value_weights(legs.src, 'frequency'::text) #> '{value,Zürich}'::text[]))::text AS result
   FROM public.legs;
CREATE VIEW uses.volume AS
 SELECT (json_build_array(public.volume(l.*, 'pos'::public.volume_assignment), public.volume(l.*, public.vol_ball('{x,y}'::text[])), public.volume(l.*, public.vol_gaussian('{x,y,id}'::text[], samples => 64))))::text AS result
   FROM public.legs l;
CREATE VIEW uses.volume_attributes AS
 SELECT (json_agg(volume_attributes.members ORDER BY ((volume_attributes.members)::text COLLATE "C")))::text AS result
   FROM public.volume_attributes('SELECT "société" FROM public.legs'::text) volume_attributes(members, weight);
ALTER TABLE ONLY public.assignments ALTER COLUMN id SET DEFAULT nextval('public.assignments_id_seq'::regclass);
COPY public.assignments (id, assignment, several) FROM stdin;
1	\N	{NULL,NULL,elem}
2	pos	{pos,NULL,elem}
3	{"kind": "provenance", "weights": {"legs": 2}}	{"{\\"kind\\": \\"provenance\\", \\"weights\\": {\\"legs\\": 2}}",NULL,elem}
4	{"kind": "pos", "decay": 0.3333333333333333, "columns": ["société", "src"], "weights": {"src": {"Zürich": 3, "a \\"b\\"\\\\\\t\\n": 0.1}}}	{"{\\"kind\\": \\"pos\\", \\"decay\\": 0.3333333333333333, \\"columns\\": [\\"société\\", \\"src\\"], \\"weights\\": {\\"src\\": {\\"Zürich\\": 3, \\"a \\\\\\"b\\\\\\"\\\\\\\\\\\\t\\\\n\\": 0.1}}}",NULL,elem}
5	[{"kind": "elem", "factor": 0.000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000001, "columns": ["src", "dst"]}, {"kind": "set", "columns": ["tags"]}, {"kind": "hierarchy", "columns": ["src", "dst"]}, {"kind": "score", "score": "score"}]	{"[{\\"kind\\": \\"elem\\", \\"factor\\": 0.000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000001, \\"columns\\": [\\"src\\", \\"dst\\"]}, {\\"kind\\": \\"set\\", \\"columns\\": [\\"tags\\"]}, {\\"kind\\": \\"hierarchy\\", \\"columns\\": [\\"src\\", \\"dst\\"]}, {\\"kind\\": \\"score\\", \\"score\\": \\"score\\"}]",NULL,elem}
6	[{"kind": "ball", "unit": true, "radius": 3.141592653589793, "columns": ["x", "y"]}, {"kind": "gaussian", "width": 1.4142135623730951, "columns": ["x", "y", "id"], "samples": 64}]	{"[{\\"kind\\": \\"ball\\", \\"unit\\": true, \\"radius\\": 3.141592653589793, \\"columns\\": [\\"x\\", \\"y\\"]}, {\\"kind\\": \\"gaussian\\", \\"width\\": 1.4142135623730951, \\"columns\\": [\\"x\\", \\"y\\", \\"id\\"], \\"samples\\": 64}]",NULL,elem}
7	{"kind": "pos", "columns": ["id"], "weights": {"id": {"1": 3.713572066704308, "2": 3.713572066704308, "3": 3.713572066704308, "4": 3.713572066704308, "5": 3.713572066704308, "6": 3.713572066704308, "7": 3.713572066704308, "8": 3.713572066704308, "9": 3.713572066704308, "10": 3.713572066704308, "11": 3.713572066704308, "12": 3.713572066704308, "13": 3.713572066704308, "14": 3.713572066704308, "15": 3.713572066704308, "16": 3.713572066704308, "17": 3.713572066704308, "18": 3.713572066704308, "19": 3.713572066704308, "20": 3.713572066704308, "21": 3.713572066704308, "22": 3.713572066704308, "23": 3.713572066704308, "24": 3.713572066704308, "25": 3.713572066704308, "26": 3.713572066704308, "27": 3.713572066704308, "28": 3.713572066704308, "29": 3.713572066704308, "30": 3.713572066704308, "31": 3.713572066704308, "32": 3.713572066704308, "33": 3.713572066704308, "34": 3.713572066704308, "35": 3.713572066704308, "36": 3.713572066704308, "37": 3.713572066704308, "38": 3.713572066704308, "39": 3.713572066704308, "40": 3.713572066704308}}}	\N
8	{"kind": "elem", "decay": 0.25, "columns": ["src", "dst"], "weights": {"Oslo": 2.5}}	\N
9	{"kind": "set", "decay": 0.5, "columns": ["tags"], "weights": {"tags": {"é1": 0}}}	\N
10	{"kind": "hierarchy", "decay": 0.125, "factor": 3, "columns": ["src", "dst"], "weights": {"dst": 0.5}}	\N
11	{"kind": "gaussian", "unit": true, "width": 2, "columns": ["x"]}	\N
12	{"kind": "ball", "radius": 2, "columns": ["x", "y", "id"], "samples": 128}	\N
\.
COPY public.legs (id, src, dst, "société", tags, x, y, score) FROM stdin;
1	Málaga	Málaga	Øst	{é1,ß1}	1	1	0.12500000000000000000
2	Nîmes	Oslo	Señor	{é2,ß2}	2	4	0.25000000000000000000
3	Århus	Nîmes	Aérien	{é3,ß3}	3	9	0.37500000000000000000
4	Oslo	Nîmes	Øst	{é0,ß4}	4	5	0.50000000000000000000
5	Zürich	Oslo	Señor	{é1,ß5}	5	3	0.62500000000000000000
6	Málaga	Málaga	Aérien	{é2,ß0}	6	3	0.75000000000000000000
7	Nîmes	Zürich	Øst	{é3,ß1}	0	5	0.87500000000000000000
8	Århus	Málaga	Señor	{é0,ß2}	1	9	1.00000000000000000000
9	Oslo	Oslo	Aérien	{é1,ß3}	2	4	1.1250000000000000
10	Zürich	Nîmes	Øst	{é2,ß4}	3	1	1.2500000000000000
11	Málaga	Nîmes	Señor	{é3,ß5}	4	0	1.3750000000000000
12	Nîmes	Oslo	Aérien	{é0,ß0}	5	1	1.5000000000000000
13	Århus	Málaga	Øst	{é1,ß1}	6	4	1.6250000000000000
14	Oslo	Zürich	Señor	{é2,ß2}	0	9	1.7500000000000000
15	Zürich	Málaga	Aérien	{é3,ß3}	1	5	1.8750000000000000
16	Málaga	Oslo	Øst	{é0,ß4}	2	3	2.0000000000000000
17	Nîmes	Nîmes	Señor	{é1,ß5}	3	3	2.1250000000000000
18	Århus	Nîmes	Aérien	{é2,ß0}	4	5	2.2500000000000000
19	Oslo	Oslo	Øst	{é3,ß1}	5	9	2.3750000000000000
20	Zürich	Málaga	Señor	{é0,ß2}	6	4	2.5000000000000000
21	Málaga	Zürich	Aérien	{é1,ß3}	0	1	2.6250000000000000
22	Nîmes	Málaga	Øst	{é2,ß4}	1	0	2.7500000000000000
23	Århus	Oslo	Señor	{é3,ß5}	2	1	2.8750000000000000
24	Oslo	Nîmes	Aérien	{é0,ß0}	3	4	3.0000000000000000
\.
COPY released.assignments (id, stored, sent, printed) FROM stdin;
1	\N	\N	\N
2	\\x0100002004000080030000006b696e64706f73	\\x01706f73	pos
3	\\x0200002004000080070000000a0000001b0000506b696e647765696768747370726f76656e616e63650000000100002004000080080000106c6567732000000000800200	\\x017b226b696e64223a202270726f76656e616e6365222c202277656967687473223a207b226c656773223a20327d7d	{"kind": "provenance", "weights": {"legs": 2}}
4	\\x040000200400008005000000070000000700000003000000100000101a000050440000506b696e646465636179636f6c756d6e7377656967687473706f730000380000007f88050d050d050d050d0000020000400900008003000000736f6369c3a974c3a97372630100002003000080350000507372630002000020070000800800000009000010080000105ac3bc7269636861202262225c090a00200000000080030020000000ff80e803	\\x017b226b696e64223a2022706f73222c20226465636179223a20302e333333333333333333333333333333332c2022636f6c756d6e73223a205b22736f6369c3a974c3a9222c2022737263225d2c202277656967687473223a207b22737263223a207b225ac3bc72696368223a20332c202261205c22625c225c5c5c745c6e223a20302e317d7d7d	{"kind": "pos", "decay": 0.3333333333333333, "columns": ["société", "src"], "weights": {"src": {"Zürich": 3, "a \\"b\\"\\\\\\t\\n": 0.1}}}
5	\\x04000040520000d0320000503a0000502900005003000020040000800600000007000000040000000d000010140000506b696e64666163746f72636f6c756d6e73656c656d000000280000002c01b5ff010000000200004003000080030000007372636473740000020000200400008007000000030000000e0000506b696e64636f6c756d6e73736574000001000040040000807461677302000020040000800700000009000000120000506b696e64636f6c756d6e73686965726172636879020000400300008003000000737263647374000002000020040000800500000005000000050000006b696e6473636f726573636f726573636f7265	\\x015b7b226b696e64223a2022656c656d222c2022666163746f72223a20302e3030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030303030312c2022636f6c756d6e73223a205b22737263222c2022647374225d7d2c207b226b696e64223a2022736574222c2022636f6c756d6e73223a205b2274616773225d7d2c207b226b696e64223a2022686965726172636879222c2022636f6c756d6e73223a205b22737263222c2022647374225d7d2c207b226b696e64223a202273636f7265222c202273636f7265223a202273636f7265227d5d	[{"kind": "elem", "factor": 0.000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000001, "columns": ["src", "dst"]}, {"kind": "set", "columns": ["tags"]}, {"kind": "hierarchy", "columns": ["src", "dst"]}, {"kind": "score", "score": "score"}]
6	\\x020000405e0000d07200005004000020040000800400000006000000070000000400000000000030130000100e0000506b696e64756e6974726164697573636f6c756d6e7362616c6c000000400000008087030087053124050efa1e020000400100008001000000787900000400002004000080050000000700000007000000080000001100001014000050080000106b696e647769647468636f6c756d6e7373616d706c6573676175737369616e0040000000008801002e104c054509b70303000040010000800100000002000000787969642000000000804000	\\x015b7b226b696e64223a202262616c6c222c2022756e6974223a20747275652c2022726164697573223a20332e3134313539323635333538393739332c2022636f6c756d6e73223a205b2278222c202279225d7d2c207b226b696e64223a2022676175737369616e222c20227769647468223a20312e343134323133353632333733303935312c2022636f6c756d6e73223a205b2278222c202279222c20226964225d2c202273616d706c6573223a2036347d5d	[{"kind": "ball", "unit": true, "radius": 3.141592653589793, "columns": ["x", "y"]}, {"kind": "gaussian", "width": 1.4142135623730951, "columns": ["x", "y", "id"], "samples": 64}]
7	\\x03000020040000800700000007000000030000000d0000501e0400506b696e64636f6c756d6e7377656967687473706f7300000001000040020000806964000001000020020000800e040050696400002800002001000080010000000100000001000000010000000100000001000000010000000100000002000000020000000200000002000000020000000200000002000000020000000200000002000000020000000200000002000000020000000200000002000000020000000200000002000000020000000200000002000000020000003900008002000000020000000200000002000000020000000200000002000000110000101000001010000010100000101000001010000010100000101000001010000010100000101000001010000010100000101000001010000010100000101000001010000010100000101000001010000010100000101000001010000010d80100901000001010000010100000101000001010000010100000101000001010000010100000101000001010000010100000101000001010000010100000103132333435363738393130313131323133313431353136313731383139323032313232323332343235323632373238323933303331333233333334333533363337333833393430004000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c4000000080870300df1b261c301a080c	\\x017b226b696e64223a2022706f73222c2022636f6c756d6e73223a205b226964225d2c202277656967687473223a207b226964223a207b2231223a20332e3731333537323036363730343330382c202232223a20332e3731333537323036363730343330382c202233223a20332e3731333537323036363730343330382c202234223a20332e3731333537323036363730343330382c202235223a20332e3731333537323036363730343330382c202236223a20332e3731333537323036363730343330382c202237223a20332e3731333537323036363730343330382c202238223a20332e3731333537323036363730343330382c202239223a20332e3731333537323036363730343330382c20223130223a20332e3731333537323036363730343330382c20223131223a20332e3731333537323036363730343330382c20223132223a20332e3731333537323036363730343330382c20223133223a20332e3731333537323036363730343330382c20223134223a20332e3731333537323036363730343330382c20223135223a20332e3731333537323036363730343330382c20223136223a20332e3731333537323036363730343330382c20223137223a20332e3731333537323036363730343330382c20223138223a20332e3731333537323036363730343330382c20223139223a20332e3731333537323036363730343330382c20223230223a20332e3731333537323036363730343330382c20223231223a20332e3731333537323036363730343330382c20223232223a20332e3731333537323036363730343330382c20223233223a20332e3731333537323036363730343330382c20223234223a20332e3731333537323036363730343330382c20223235223a20332e3731333537323036363730343330382c20223236223a20332e3731333537323036363730343330382c20223237223a20332e3731333537323036363730343330382c20223238223a20332e3731333537323036363730343330382c20223239223a20332e3731333537323036363730343330382c20223330223a20332e3731333537323036363730343330382c20223331223a20332e3731333537323036363730343330382c20223332223a20332e3731333537323036363730343330382c20223333223a20332e3731333537323036363730343330382c20223334223a20332e3731333537323036363730343330382c20223335223a20332e3731333537323036363730343330382c20223336223a20332e3731333537323036363730343330382c20223337223a20332e3731333537323036363730343330382c20223338223a20332e3731333537323036363730343330382c20223339223a20332e3731333537323036363730343330382c20223430223a20332e3731333537323036363730343330387d7d7d	{"kind": "pos", "columns": ["id"], "weights": {"id": {"1": 3.713572066704308, "2": 3.713572066704308, "3": 3.713572066704308, "4": 3.713572066704308, "5": 3.713572066704308, "6": 3.713572066704308, "7": 3.713572066704308, "8": 3.713572066704308, "9": 3.713572066704308, "10": 3.713572066704308, "11": 3.713572066704308, "12": 3.713572066704308, "13": 3.713572066704308, "14": 3.713572066704308, "15": 3.713572066704308, "16": 3.713572066704308, "17": 3.713572066704308, "18": 3.713572066704308, "19": 3.713572066704308, "20": 3.713572066704308, "21": 3.713572066704308, "22": 3.713572066704308, "23": 3.713572066704308, "24": 3.713572066704308, "25": 3.713572066704308, "26": 3.713572066704308, "27": 3.713572066704308, "28": 3.713572066704308, "29": 3.713572066704308, "30": 3.713572066704308, "31": 3.713572066704308, "32": 3.713572066704308, "33": 3.713572066704308, "34": 3.713572066704308, "35": 3.713572066704308, "36": 3.713572066704308, "37": 3.713572066704308, "38": 3.713572066704308, "39": 3.713572066704308, "40": 3.713572066704308}}}
8	\\x04000020040000800500000007000000070000000400000009000010120000501c0000506b696e646465636179636f6c756d6e7377656967687473656c656d00200000007f81c409020000400300008003000000737263647374000001000020040000800a0000104f736c6f28000000808002008813	\\x017b226b696e64223a2022656c656d222c20226465636179223a20302e32352c2022636f6c756d6e73223a205b22737263222c2022647374225d2c202277656967687473223a207b224f736c6f223a20322e357d7d	{"kind": "elem", "decay": 0.25, "columns": ["src", "dst"], "weights": {"Oslo": 2.5}}
9	\\x0400002004000080050000000700000007000000030000000a0000100c000050260000506b696e646465636179636f6c756d6e7377656967687473736574000020000000ff80881301000040040000807461677301000020040000801600005074616773010000200300008007000010c3a93100180000000080	\\x017b226b696e64223a2022736574222c20226465636179223a20302e352c2022636f6c756d6e73223a205b2274616773225d2c202277656967687473223a207b2274616773223a207b22c3a931223a20307d7d7d	{"kind": "set", "decay": 0.5, "columns": ["tags"], "weights": {"tags": {"é1": 0}}}
10	\\x050000200400008005000000060000000700000007000000090000000a00001008000010120000501a0000506b696e646465636179666163746f72636f6c756d6e7377656967687473686965726172636879000020000000ff81e204200000000080030002000040030000800300000073726364737400000100002003000080090000106473740020000000ff808813	\\x017b226b696e64223a2022686965726172636879222c20226465636179223a20302e3132352c2022666163746f72223a20332c2022636f6c756d6e73223a205b22737263222c2022647374225d2c202277656967687473223a207b22647374223a20302e357d7d	{"kind": "hierarchy", "decay": 0.125, "factor": 3, "columns": ["src", "dst"], "weights": {"dst": 0.5}}
11	\\x0400002004000080040000000500000007000000080000000000003008000010090000506b696e64756e69747769647468636f6c756d6e73676175737369616e2000000000800200010000400100008078	\\x017b226b696e64223a2022676175737369616e222c2022756e6974223a20747275652c20227769647468223a20322c2022636f6c756d6e73223a205b2278225d7d	{"kind": "gaussian", "unit": true, "width": 2, "columns": ["x"]}
12	\\x0400002004000080060000000700000007000000040000000800001014000050080000106b696e64726164697573636f6c756d6e7373616d706c657362616c6c200000000080020003000040010000800100000002000000787969642000000000808000	\\x017b226b696e64223a202262616c6c222c2022726164697573223a20322c2022636f6c756d6e73223a205b2278222c202279222c20226964225d2c202273616d706c6573223a203132387d	{"kind": "ball", "radius": 2, "columns": ["x", "y", "id"], "samples": 128}
\.
COPY released.results (name, result) FROM stdin;
answer_provenance	[1, 6, 10, 15, 20, 22]
assignments	[{"id":2,"assignment":"pos","several":["pos",null,"elem"]}, \n {"id":3,"assignment":"{\\"kind\\": \\"provenance\\", \\"weights\\": {\\"legs\\": 2}}","several":["{\\"kind\\": \\"provenance\\", \\"weights\\": {\\"legs\\": 2}}",null,"elem"]}, \n {"id":4,"assignment":"{\\"kind\\": \\"pos\\", \\"decay\\": 0.3333333333333333, \\"columns\\": [\\"société\\", \\"src\\"], \\"weights\\": {\\"src\\": {\\"Zürich\\": 3, \\"a \\\\\\"b\\\\\\"\\\\\\\\\\\\t\\\\n\\": 0.1}}}","several":["{\\"kind\\": \\"pos\\", \\"decay\\": 0.3333333333333333, \\"columns\\": [\\"société\\", \\"src\\"], \\"weights\\": {\\"src\\": {\\"Zürich\\": 3, \\"a \\\\\\"b\\\\\\"\\\\\\\\\\\\t\\\\n\\": 0.1}}}",null,"elem"]}, \n {"id":5,"assignment":"[{\\"kind\\": \\"elem\\", \\"factor\\": 0.000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000001, \\"columns\\": [\\"src\\", \\"dst\\"]}, {\\"kind\\": \\"set\\", \\"columns\\": [\\"tags\\"]}, {\\"kind\\": \\"hierarchy\\", \\"columns\\": [\\"src\\", \\"dst\\"]}, {\\"kind\\": \\"score\\", \\"score\\": \\"score\\"}]","several":["[{\\"kind\\": \\"elem\\", \\"factor\\": 0.000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000001, \\"columns\\": [\\"src\\", \\"dst\\"]}, {\\"kind\\": \\"set\\", \\"columns\\": [\\"tags\\"]}, {\\"kind\\": \\"hierarchy\\", \\"columns\\": [\\"src\\", \\"dst\\"]}, {\\"kind\\": \\"score\\", \\"score\\": \\"score\\"}]",null,"elem"]}, \n {"id":6,"assignment":"[{\\"kind\\": \\"ball\\", \\"unit\\": true, \\"radius\\": 3.141592653589793, \\"columns\\": [\\"x\\", \\"y\\"]}, {\\"kind\\": \\"gaussian\\", \\"width\\": 1.4142135623730951, \\"columns\\": [\\"x\\", \\"y\\", \\"id\\"], \\"samples\\": 64}]","several":["[{\\"kind\\": \\"ball\\", \\"unit\\": true, \\"radius\\": 3.141592653589793, \\"columns\\": [\\"x\\", \\"y\\"]}, {\\"kind\\": \\"gaussian\\", \\"width\\": 1.4142135623730951, \\"columns\\": [\\"x\\", \\"y\\", \\"id\\"], \\"samples\\": 64}]",null,"elem"]}, \n {"id":8,"assignment":"{\\"kind\\": \\"elem\\", \\"decay\\": 0.25, \\"columns\\": [\\"src\\", \\"dst\\"], \\"weights\\": {\\"Oslo\\": 2.5}}","several":null}, \n {"id":9,"assignment":"{\\"kind\\": \\"set\\", \\"decay\\": 0.5, \\"columns\\": [\\"tags\\"], \\"weights\\": {\\"tags\\": {\\"é1\\": 0}}}","several":null}, \n {"id":10,"assignment":"{\\"kind\\": \\"hierarchy\\", \\"decay\\": 0.125, \\"factor\\": 3, \\"columns\\": [\\"src\\", \\"dst\\"], \\"weights\\": {\\"dst\\": 0.5}}","several":null}, \n {"id":11,"assignment":"{\\"kind\\": \\"gaussian\\", \\"unit\\": true, \\"width\\": 2, \\"columns\\": [\\"x\\"]}","several":null}, \n {"id":12,"assignment":"{\\"kind\\": \\"ball\\", \\"radius\\": 2, \\"columns\\": [\\"x\\", \\"y\\", \\"id\\"], \\"samples\\": 128}","several":null}]
cyclic	[3, 6, 3, 6, 3, 6]
distances	[12, 6]
diverse_agg	{Málaga,Nîmes,Århus}
diverse_annotations	[43, 5, "Aérien"]
diverse_explain	["scan", "15", "15", "join", "15", "15", "scan", "15", "15"]
diverse_records	[{"src":"Málaga","dst":"Málaga"}, \n {"src":"Málaga","dst":"Málaga"}, \n {"src":"Málaga","dst":"Málaga"}, \n {"src":"Málaga","dst":"Nîmes"}, \n {"src":"Málaga","dst":"Nîmes"}, \n {"src":"Málaga","dst":"Nîmes"}, \n {"src":"Málaga","dst":"Oslo"}, \n {"src":"Málaga","dst":"Oslo"}, \n {"src":"Málaga","dst":"Oslo"}, \n {"src":"Málaga","dst":"Zürich"}, \n {"src":"Málaga","dst":"Zürich"}, \n {"src":"Málaga","dst":"Zürich"}, \n {"src":"Nîmes","dst":"Nîmes"}, \n {"src":"Nîmes","dst":"Nîmes"}, \n {"src":"Nîmes","dst":"Nîmes"}, \n {"src":"Nîmes","dst":"Oslo"}, \n {"src":"Nîmes","dst":"Oslo"}, \n {"src":"Nîmes","dst":"Oslo"}, \n {"src":"Nîmes","dst":"Zürich"}, \n {"src":"Nîmes","dst":"Zürich"}, \n {"src":"Nîmes","dst":"Zürich"}]
diverse_rows	[{"id":24,"src":"Oslo","société":"Aérien","second":22,"dst":"Málaga"}, \n {"id":23,"src":"Århus","société":"Señor","second":24,"dst":"Nîmes"}, \n {"id":24,"src":"Oslo","société":"Aérien","second":22,"dst":"Málaga"}, \n {"id":23,"src":"Århus","société":"Señor","second":24,"dst":"Nîmes"}, \n {"id":24,"src":"Oslo","société":"Aérien","second":22,"dst":"Málaga"}, \n {"id":23,"src":"Århus","société":"Señor","second":24,"dst":"Nîmes"}]
diverse_topk	[["auto", 2, 8.6171875, 10.6171875, {"id": 19, "dst": "Nîmes", "src": "Oslo", "second": 24, "société": "Øst"}], ["auto", 3, 5.67578125, 16.29296875, {"id": 21, "dst": "Málaga", "src": "Málaga", "second": 20, "société": "Aérien"}], ["auto", 4, 4.7373046875, 21.0302734375, {"id": 23, "dst": "Oslo", "src": "Århus", "second": 19, "société": "Señor"}], ["join", 2, 8.6171875, 10.6171875, {"id": 19, "dst": "Nîmes", "src": "Oslo", "second": 24, "société": "Øst"}], ["join", 3, 5.67578125, 16.29296875, {"id": 21, "dst": "Málaga", "src": "Málaga", "second": 20, "société": "Aérien"}], ["join", 4, 4.7373046875, 21.0302734375, {"id": 23, "dst": "Oslo", "src": "Århus", "second": 19, "société": "Señor"}], ["scan", 2, 8.6171875, 10.6171875, {"id": 19, "dst": "Nîmes", "src": "Oslo", "second": 24, "société": "Øst"}], ["scan", 3, 5.67578125, 16.29296875, {"id": 21, "dst": "Málaga", "src": "Málaga", "second": 20, "société": "Aérien"}], ["scan", 4, 4.7373046875, 21.0302734375, {"id": 23, "dst": "Oslo", "src": "Århus", "second": 19, "société": "Señor"}]]
diversity	[444, 1, 20, 3]
moving_volume	[1, 2, 3, 2, 2, 3, 3, 2, 3, 3, 2, 2, 3, 3, 2, 3, 3, 2, 2, 3, 3, 2, 3, 3]
provenance	[2, 4, 2, 4, 2, 4]
query_volume	[85, 48, 14.91906721536351, 69.5, 316.4834505566784, 89.12572960090338, 8.665278434753418, 17.15625, 43.9541015625, 2.6579583410094214, 683.5508707951611]55
search	[7.5, 14.9375, 22.3125, 7.5, 14.9375, 22.3125]
value_weights	0.16666666666666666
volume	[85, 48.88149640377794, 122.60394863434071]
volume_attributes	[[{"société": "Aérien"}], [{"société": "Señor"}], [{"société": "Øst"}]]
\.
COPY released.scripts (path, sha256) FROM stdin;
sql/voldiv--0.1.0.sql	4ad26812c0bf647450ebfb39b8ba6ff4fe9a30ce65ed76c67f79db2e3d3a6414
\.
SELECT pg_catalog.setval('public.assignments_id_seq', 12, true);
ALTER TABLE ONLY public.legs
    ADD CONSTRAINT legs_pkey PRIMARY KEY (id);
