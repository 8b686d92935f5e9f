-- The type volume_assignment.
\pset format unaligned

SELECT ' POS '::volume_assignment, '"Elem"'::volume_assignment, vol_set(), vol_hierarchy(), vol_provenance();
SELECT vol_pos('{make,class}', '{"make": 2, "class": {"van": 0.1}}', 0.5);
SELECT vol_pos('{make}') + 0.5 * vol_score('rating') * 3;
SELECT 2 * (vol_pos() + 'elem');
SELECT '["pos", {"kind": "elem", "decay": 0, "factor": 1, "columns": null}]'::volume_assignment;
SELECT '{"kind": "set"}'::jsonb::volume_assignment;

-- Strings cast implicitly.
SELECT query_volume('VALUES (1, 1)', 'elem'::text), query_volume('VALUES (1, 1)', 'pos'::varchar);

-- Text and binary forms keep every digit, whatever the settings.
CREATE TABLE kept (a volume_assignment);
SET extra_float_digits = -10;
INSERT INTO kept VALUES ('pos'), ((1 / 3::float8) * vol_elem('{"a b",ü}', '{"x": 1e-3}', 0.1::float8 + 0.2::float8));
SELECT a, a::text::volume_assignment::text = a::text AS round_trip FROM kept;
RESET extra_float_digits;
SELECT volume_assignment_send('pos');
\copy kept TO 'results/assignment.bin' (FORMAT binary)
\copy kept FROM 'results/assignment.bin' (FORMAT binary)
SELECT a::text, count(*) FROM kept GROUP BY 1 ORDER BY 1;

-- Malformed text
SELECT ''::volume_assignment;
SELECT 'position'::volume_assignment;
SELECT '{"kind": "pos"'::volume_assignment;
SELECT '{}'::volume_assignment;
SELECT '[]'::volume_assignment;
SELECT '[["pos"]]'::volume_assignment;
SELECT '{"kind": 1}'::volume_assignment;
SELECT '{"kind": "pos", "radius": 1}'::volume_assignment;
SELECT '{"kind": "pos", "factor": -1}'::volume_assignment;

-- Bad arguments
SELECT vol_pos('{}');
SELECT vol_pos('{a,NULL}');
SELECT vol_pos('{{a},{b}}');
SELECT vol_pos(weights => '[1]');
SELECT vol_pos(weights => '{"a": -1}');
SELECT vol_pos(weights => '{"a": {"x": "NaN"}}');
SELECT vol_pos(weights => '{"a": 1e400}');
SELECT vol_pos(weights => '{"a": {"x": {"y": 1}}}');
SELECT vol_hierarchy(weights => '{"a": {"x": 1}}');
SELECT vol_pos(decay => 1);
SELECT vol_pos(decay => -0.1);
SELECT vol_pos(decay => 'NaN');
SELECT vol_pos(decay => NULL);
SELECT vol_score(NULL);
SELECT -1 * vol_pos();
SELECT vol_pos() * 'NaN'::float8;
SELECT 1e300 * (1e300 * vol_pos());

-- Limits
SELECT jsonb_agg('pos'::text)::volume_assignment FROM generate_series(1, 257);
SELECT jsonb_agg('pos'::text)::volume_assignment + 'pos' FROM generate_series(1, 256);
SELECT vol_pos(array_agg('c' || n)) FROM generate_series(1, 1665) n;
