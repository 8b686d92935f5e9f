-- Times and bit strings as points, times as scores, and JSON objects as sets,
-- each against the same data in a plainer type.
\set ECHO none
\i test/sql/error_of.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on
SET timezone = 'Asia/Kathmandu';

CREATE FUNCTION picks(columns text, assignment volume_assignment, source text) RETURNS text
RETURN (SELECT string_agg(concat(answer -> 'id', ':', gain::real), ' ' ORDER BY rank)
        FROM diverse_topk(format('SELECT id, %s FROM %s ORDER BY id', columns, source), 12, assignment));

CREATE DOMAIN moment AS timestamptz;
CREATE TABLE events AS
SELECT id, date '2020-02-27' + id * id % 17 AS date, timestamp '2020-02-27' + span AS timestamp,
       timestamptz '2020-02-27 00:00+00' + span AS timestamptz, (timestamptz '2020-02-27 00:00+00' + span)::moment AS moment,
       time '00:00' + span AS time, span + id % 27 * interval '1 month' AS interval
FROM generate_series(1, 40) id, LATERAL (SELECT nullif(id * id % 31, 9) * interval '7:13:05.25') s(span);

SELECT name, picks(name || ' AS t', assignment, 'events') = picks(format('extract(epoch FROM %s) AS t', name), assignment, 'events'),
       picks(format('ARRAY[%s] AS t', name), vol_ball('{t}', 40000), 'events') = picks(name || ' AS t', vol_ball('{t}', 40000), 'events')
FROM unnest('{date,timestamp,timestamptz,moment,time,interval}'::text[]) name,
     unnest(ARRAY[vol_gaussian('{t}', 100000) + 0.001 * vol_score('t')]) assignment;

-- A day round each of two dates, one day apart, before and after 1970
SELECT volume(d, vol_ball(radius => 86400)) / 86400 FROM unnest('{1969-12-31,1970-01-01}'::date[]) d;
SELECT diversity_min(t, 'euclidean') FROM unnest('{-1 day,1 hour}'::interval[]) t;
SELECT error_of(format('SELECT volume(r, %L) FROM (SELECT %s AS t) r', assignment, value))
FROM (VALUES (vol_ball(), 'date ''infinity'''), (vol_ball(), 'timestamp ''-infinity'''),
             (vol_score('t'), 'timestamptz ''infinity'''), (vol_score('t'), 'date ''1969-12-31''')) v(assignment, value);

-- Bit strings: the squared distance is the number of bits that differ.
CREATE TABLE hashes AS SELECT id, (id * id * 7919)::bit(11) AS hash FROM generate_series(1, 40) id;
SELECT picks('hash AS p', vol_gaussian('{p}', 2, true, 256), 'hashes') =
       picks('ARRAY(SELECT get_bit(hash, i) FROM generate_series(0, 10) i) AS p', vol_gaussian('{p}', 2, true, 256), 'hashes');
SELECT diversity_min(b, 'euclidean') FROM unnest('{1100000001,0110000010}'::varbit[]) b;
SELECT error_of(format('SELECT volume(b, ''ball'') FROM unnest(%s::varbit[]) b', bits))
FROM unnest(ARRAY['''{10,101}''', '''{""}''', 'ARRAY[repeat(''1'', 65537)]']) bits;

-- JSON objects
CREATE TABLE goods AS
SELECT id, jsonb_build_object('color', id % 5, 'size', nullif(id % 3, 0), 'k' || id % 4, jsonb_build_array(id % 2)) AS attributes
FROM generate_series(1, 40) id;
SELECT picks(object || ' AS s', 'set', 'goods') =
       picks($$ARRAY(SELECT key || '=' || value FROM jsonb_each(attributes) WHERE value <> 'null') AS s$$, 'set', 'goods')
FROM unnest('{attributes,attributes::json}'::text[]) object;
SELECT volume(j, 'set') FROM unnest(ARRAY['{"a": 1, "b": 1}', '{"a": 1.0, "b": "1", "c": null}', '{}', '[1]', 'null']::jsonb[]) j;
SELECT volume(r, vol_set(weights => '{"j": {"{\"a\": 1}": 10}}')) FROM (SELECT '{"a": 1, "b": 1}'::jsonb AS j) r;

-- A call that reads less makes the same picks.  Intervals sort otherwise than they count.
CREATE TABLE log AS
SELECT id, id % 11 AS kind, timestamptz '2020-01-01 00:00+00' + nullif(id % 4000, 7) * interval '1 day' AS at,
       CASE id WHEN 1 THEN interval '100 years' ELSE (36000 + id % 500) * interval '1 day' END AS span,
       jsonb_build_object('a', id % 3, 'b' || id / 1000, id % 2) AS attributes
FROM generate_series(1, 6000) id;
ANALYZE log;
CREATE FUNCTION verdict(query text, assignment volume_assignment) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    picks text[];
BEGIN
    FOR read_all IN REVERSE 1..0 LOOP
        PERFORM set_config('voldiv.read_all', read_all::text, true);
        picks[read_all] := (SELECT array_agg(p ORDER BY rank) FROM diverse_topk(query, 9, assignment) p);
    END LOOP;
    ASSERT picks[0] = picks[1];
    RETURN (SELECT CASE WHEN value::integer < 6000 THEN 'stops' ELSE 'reads all' END
            FROM diverse_explain(query, 9, assignment) WHERE item = 'rows_read');
END $$;
SELECT verdict(format('SELECT id, kind, %s AS score FROM log ORDER BY %s, id', score, sort), vol_share('{kind}') + 1e-5 * vol_score('score')),
       score, sort
FROM (VALUES ('at', 'at DESC'), ('at', 'at DESC NULLS LAST'), ('at::date', 'score DESC'), ('at', 'at'), ('span', 'span DESC')) v(score, sort);
SELECT verdict('SELECT * FROM log ORDER BY id', vol_set('{attributes}'));

-- The kinds that survey their points read packed types as they do arrays.
SELECT kind, (SELECT array_agg(answer -> 'x' ORDER BY rank)
              FROM diverse_topk('SELECT x, x::bit(4) AS p FROM generate_series(0, 15) x', 3,
                                jsonb_build_object('kind', kind, 'columns', '["p"]'::jsonb)::volume_assignment)) =
             (SELECT array_agg(answer -> 'x' ORDER BY rank)
              FROM diverse_topk('SELECT x, ARRAY[x / 8, x / 4 % 2, x / 2 % 2, x % 2] AS p FROM generate_series(0, 15) x', 3,
                                jsonb_build_object('kind', kind, 'columns', '["p"]'::jsonb)::volume_assignment)) AS same
FROM unnest('{spread,facility}'::text[]) kind;
