-- Terms that are lost in a sum, and hints that work when they are followed.
\pset format unaligned
\pset tuples_only on

-- Three topics of near-copies, in 384 dimensions
CREATE TABLE passages AS
SELECT id, id / 10 AS topic, 0.9 - id / 100.0 AS s,
       ARRAY(SELECT (i = id / 10 + 1)::integer + id / 10000.0 FROM generate_series(1, 384) i)::real[] AS e
FROM generate_series(0, 29) id;
CREATE FUNCTION topics(assignment volume_assignment, dimensions integer DEFAULT 384) RETURNS text
RETURN (SELECT string_agg(answer ->> 'topic', '' ORDER BY rank)
        FROM diverse_topk(format('SELECT id, topic, s, e[:%s] FROM passages', dimensions), 3, assignment));

SELECT topics(vol_gaussian('{e}', 0.5) + vol_score('s'));
SELECT topics(vol_gaussian('{e}', 0.5) + vol_score('s'), 128);
SELECT topics(vol_gaussian('{e}', 1) + vol_score('s'));
SELECT topics(vol_gaussian('{e}', 0.5, unit => true) + vol_score('s'));
SELECT topics(vol_pos('{topic}') + 1e-20 * vol_score('id'));

-- Also where the call stops early
SELECT count(*) FROM diverse_topk('SELECT generate_series(1, 5000) AS n', 3, vol_pos() + 1e-30 * vol_order());

-- Small terms that break ties, or take over, and one that is switched off
SELECT topics(vol_pos('{topic}') + 1e-12 * vol_score('id')), topics(vol_pos('{topic}') + vol_ball('{s}', 1e-9)),
       topics(vol_pos('{topic}', '{"topic": {"0": 0}}') + 1e-20 * vol_order()), topics(vol_order() + 0 * vol_pos());

-- An aggregate warns once for all groups.
SELECT topic, cardinality(diverse_agg(p, 2, vol_order() + 1e-30 * vol_pos('{s}'))) FROM passages p GROUP BY topic ORDER BY topic;

-- So does the window function, whether or not it reads a partition to its end.
SELECT count(rank) FROM (SELECT diverse_rank(i, 2, vol_order() + 1e-30 * vol_pos()) OVER (PARTITION BY i % 3) AS rank
                         FROM generate_series(1, 9) i) w;
SELECT count(rank) FROM (SELECT diverse_rank(i, 2, vol_order() + 1e-30 * vol_pos()) OVER (PARTITION BY i % 3) AS rank
                         FROM generate_series(1, 900) i) w;

-- Each refusal's hint; and where it has an expression, what comes of using that.
CREATE TYPE mood AS ENUM ('sad', 'glad');
CREATE TYPE pair AS (a integer, b text);
CREATE FUNCTION follow_hint(value text, assignment volume_assignment, options jsonb DEFAULT NULL) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    hint text;
    advice text;
BEGIN
    PERFORM diverse_topk(format('SELECT %s AS "V"', value), 1, assignment, options => options);
    RETURN 'accepted';
EXCEPTION WHEN datatype_mismatch OR invalid_parameter_value THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    advice := coalesce(substring(hint FROM 'such as (.*), or use'), substring(hint FROM 'such as (.*)\.$'),
                       substring(hint FROM '^Select (.*) in its place, or'));
    IF advice IS NULL THEN
        RETURN hint;
    END IF;
    RETURN (SELECT concat(hint, ' => ', gain::real)
            FROM diverse_topk(format('SELECT %s AS "V" FROM (SELECT %s AS "V") q', advice, value), 1, assignment, options => options));
END $$;
CREATE TABLE refused (n serial, value text);
INSERT INTO refused (value) VALUES ($$'12'::text$$), ('true'), ('2::money'), ($$'glad'::mood$$), ($$timetz '01:00+00'$$),
    ($$interval '1 min'$$), ('int4range(3, 5)'), ($$'{[1970-01-02,)}'::datemultirange$$), ($$'{"key": 4}'::jsonb$$), ($$'5'::json$$),
    ('ARRAY[6]'), ('ARRAY[true]'), ($$ARRAY['7']$$), ($$B'101'$$), ('point(8, 1)'), ($$circle '<(1,2),3>'$$), ('9::oid'),
    ($$ROW(1, 'x')::pair$$), ($$inet '10.0.0.1'$$);
SELECT value, follow_hint(value, vol_score('V')) FROM refused WHERE value NOT LIKE '%json' ORDER BY n;
SELECT value, follow_hint(value, vol_ball(unit => true)) FROM refused WHERE value NOT LIKE '%json' ORDER BY n;
SELECT value, follow_hint(value, vol_set('{V}')) FROM refused WHERE n IN (1, 2, 10, 18) ORDER BY n;
SELECT follow_hint($$'oak chairs'::varchar$$, 'set');
SELECT follow_hint($$interval '1 min'$$, 'pos', '{"cost": "V", "budget": 100}');
