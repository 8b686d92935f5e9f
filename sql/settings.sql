-- The server's settings change no result.
\pset format unaligned
\pset tuples_only on
SET jit = off;
\set ECHO none
\i test/sql/every_function.sql
\set ECHO all

-- Here auto gives up the plain query while it runs.
CREATE TABLE big AS SELECT n % 2 AS g, n FROM generate_series(1, 1000) n;
ANALYZE big;
CREATE VIEW uses.trial AS
SELECT string_agg(value, ' ') AS result FROM diverse_explain('SELECT * FROM big a JOIN big b USING (g)', 5)
WHERE item IN ('strategy', 'volume');
TABLE uses.trial;

CREATE TABLE expected AS SELECT * FROM all_uses();
CREATE FUNCTION changed_by(settings jsonb) RETURNS SETOF name LANGUAGE sql AS $$
    SELECT set_config(key, value, true) FROM jsonb_each_text(settings);
    SELECT name FROM (SELECT * FROM all_uses() EXCEPT TABLE expected) changed;
$$;

BEGIN ISOLATION LEVEL SERIALIZABLE READ ONLY;
SELECT changed_by('{}');
COMMIT;
SELECT name AS force_parallel FROM pg_settings WHERE name IN ('force_parallel_mode', 'debug_parallel_query') \gset
SELECT changed_by(format('{"%s": "on", "max_parallel_workers_per_gather": 1}', :'force_parallel')::jsonb);
SELECT changed_by('{"enable_seqscan": "off", "enable_hashjoin": "off", "enable_mergejoin": "off", "enable_nestloop": "off"}');
SELECT changed_by('{"jit": "on", "jit_above_cost": 0}');
SELECT changed_by('{"work_mem": 64, "array_nulls": "off", "quote_all_identifiers": "on", "bytea_output": "escape"}');

-- Its instrumentation sits on the same plan nodes as that of a trial.
LOAD 'auto_explain';
SELECT changed_by('{"auto_explain.log_min_duration": 0, "auto_explain.log_nested_statements": "on",
                    "auto_explain.log_analyze": "on", "auto_explain.log_verbose": "on"}');

-- One that does change what the views print is noticed.
SELECT count(*) > 0 FROM changed_by('{"extra_float_digits": -10}');
