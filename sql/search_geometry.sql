-- Searches and bounds under the geometric kinds, against the volume of every subset.
SET jit = off;
SELECT setseed(0.3);
CREATE TABLE spots AS
SELECT trial, id, round(random()::numeric * 4, 2) AS x, round(random()::numeric * 4, 2) AS y,
       round(random()::numeric * 4, 2) AS z, round(random()::numeric, 1) AS score
FROM generate_series(1, 6) trial, generate_series(1, 9) id;

CREATE TABLE kinds (name text, assignment volume_assignment);
INSERT INTO kinds VALUES
    ('ball on a line', vol_ball('{x}', 0.7)), ('ball', vol_ball('{x,y}', 1.5)),
    ('gaussian and score', vol_gaussian('{x,y}', 1.5, unit => true) + 0.2 * vol_score('score')),
    ('ball in space', vol_ball('{x,y,z}', 2.5));

CREATE TABLE optimum AS
SELECT name, trial, max(volume) AS volume
FROM (SELECT name, a.trial, volume(s, assignment)
      FROM kinds, spots a
      JOIN spots b ON b.trial = a.trial AND b.id > a.id
      JOIN spots c ON c.trial = a.trial AND c.id > b.id
      JOIN spots s ON s.trial = a.trial AND s.id IN (a.id, b.id, c.id)
      GROUP BY name, a.trial, a.id, b.id, c.id) subsets
GROUP BY name, trial;

CREATE TABLE reports AS
SELECT name, trial, search, optimum.volume AS optimum, (report ->> 'volume')::float8 AS volume,
       (report ->> 'upper_bound')::float8 AS bound, (report ->> 'optimal')::boolean AS optimal,
       (report ->> 'estimated')::boolean AS estimated
FROM optimum JOIN kinds USING (name),
     (VALUES ('greedy', '{}'::jsonb), ('improve', '{"search": "improve"}'),
             ('exact', '{"search": "exact", "effort": 0}')) s(search, options),
     LATERAL (SELECT jsonb_object_agg(item, value) AS report
              FROM diverse_explain('SELECT * FROM spots WHERE trial = $1', 3, assignment,
                                   params => ARRAY[trial::text], options => options)) e;

-- An estimate is good to 1% on either side, and proves nothing.
SELECT name, bool_and(estimated) AS estimated,
       bool_and(bound >= optimum * (1 - CASE WHEN estimated THEN 0.02 ELSE 0 END)) AS bounded,
       bool_and(volume >= greedy) AS never_worse,
       bool_or(volume > greedy) AS sometimes_better,
       bool_and(abs(volume / optimum - 1) < CASE WHEN estimated THEN 0.02 ELSE 1e-9 END)
           FILTER (WHERE search = 'exact' OR optimal) AS reaches_optimum,
       count(*) FILTER (WHERE search = 'exact' AND optimal) AS proven
FROM reports JOIN (SELECT name, trial, volume AS greedy FROM reports WHERE search = 'greedy') g USING (name, trial)
GROUP BY name ORDER BY name;
