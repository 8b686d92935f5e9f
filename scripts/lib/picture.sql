-- Prints an SVG of random and diverse picks among clustered points.  Lengths are in pixels.

\set k 16
\set radius 20
\set side 300

DO $$ BEGIN PERFORM setseed(0.5); END $$;

CREATE TEMP TABLE points AS
SELECT x + reach * cos(angle) AS x, y + reach * sin(angle) AS y
FROM (SELECT x, y, spread * sqrt(-2 * ln(1 - 0.97 * random())) AS reach, 2 * pi() * random() AS angle
      FROM (VALUES (95, 100, 17, 650), (205, 200, 15, 260), (225, 70, 9, 40),
                   (70, 230, 10, 30), (150, 262, 4, 10), (262, 135, 4, 6)) clusters(x, y, spread, size),
           generate_series(1, size)) polar;

CREATE TEMP TABLE picks AS
(SELECT 0 AS panel, 'ORDER BY random()' AS title, * FROM points ORDER BY random() LIMIT :k)
UNION ALL
SELECT 1, format('vol_ball(radius =&gt; %s)', :radius), *
FROM diverse_rows(NULL::points, 'TABLE points', :k, vol_ball(radius => :radius))
UNION ALL
SELECT 2, format('vol_gaussian(width =&gt; %s)', :radius), *
FROM diverse_rows(NULL::points, 'TABLE points', :k, vol_gaussian(width => :radius));

CREATE FUNCTION pg_temp.circle(x float8, y float8, radius float8) RETURNS text
RETURN format('<circle cx="%s" cy="%s" r="%s"/>', round(x::numeric, 1), round(y::numeric, 1), radius);

SELECT format('<svg xmlns="http://www.w3.org/2000/svg" width="%1$s" height="%2$s" viewBox="0 0 %1$s %2$s" '
              'font-family="sans-serif" font-size="14" text-anchor="middle">'
              '<rect width="%1$s" height="%2$s" fill="white"/>', 3 * (:side + 10) + 10, :side + 64);

-- A dot is a stroke of no length, with round ends.
SELECT format('<defs><path id="points" stroke="#8a929b" stroke-width="2.2" stroke-linecap="round" d="%s"/></defs>',
              string_agg(format('M%s %sh.1', round(x::numeric, 1), round(y::numeric, 1)), ''))
FROM points;

SELECT concat_ws(E'\n',
                 format('<g transform="translate(%s 32)">', 10 + panel * (:side + 10)),
                 format('<rect width="%1$s" height="%1$s" fill="none" stroke="#d0d7de"/>', :side),
                 format('<text x="%s" y="-11" font-family="monospace">%s</text>', :side / 2, title),
                 '<use href="#points"/>',
                 '<g fill="#0969da" fill-opacity="0.13" stroke="#0969da" stroke-opacity="0.6">',
                 string_agg(pg_temp.circle(x, y, :radius), ''),
                 '</g><g fill="#0550ae">',
                 string_agg(pg_temp.circle(x, y, 3), ''),
                 format('</g><text x="%s" y="%s">volume: %s balls, %s Gaussians</text></g>', :side / 2, :side + 21,
                        round(volume(point(x, y), vol_ball(radius => :radius, unit => true))::numeric, 1),
                        round(volume(point(x, y), vol_gaussian(width => :radius, unit => true))::numeric, 1)))
FROM picks GROUP BY panel, title ORDER BY panel;

SELECT '</svg>';
