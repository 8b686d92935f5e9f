-- What people add to a join, against the plain call on trips of three legs.

\set trip 'l1.src, l1.airline AS a1, l1.dst AS d1, l2.airline AS a2, l2.dst AS d2, l3.airline AS a3, l3.dst AS d3'
\set legs ' FROM openflights.routes l1 JOIN openflights.routes l2 ON l2.src = l1.dst JOIN openflights.routes l3 ON l3.src = l2.dst'
\set of_trip 'vol_pos(''{src,a1,d1,a2,d2,a3,d3}'')'

SELECT bench.has_data('openflights') AS has_routes \gset
\if :has_routes
SELECT bench.compare(format('trips, 3 legs, %s, against plain', name),
                     bench.topk(query, 100, assignment), bench.topk('SELECT ' || :'trip' || :'legs', 100), target)
FROM (VALUES
    ('LEFT JOINs to both airports',
     'SELECT ' || :'trip' || ', coalesce(p.city, l1.src) AS origin, coalesce(q.city, l3.dst) AS goal' || :'legs'
         || ' LEFT JOIN openflights.airports p ON p.iata = l1.src LEFT JOIN openflights.airports q ON q.iata = l3.dst',
     $$'pos'$$, 2),
    ('a label of both ends', 'SELECT ' || :'trip' || $$, l1.src || '-' || l3.dst AS label$$ || :'legs', :'of_trip', 2),
    ('a sum as the score', 'SELECT ' || :'trip' || ', 10 - l1.stops - l2.stops - l3.stops AS score' || :'legs',
     :'of_trip' || $$ + vol_score('score')$$, NULL),
    ('NOT EXISTS a direct flight',
     'SELECT ' || :'trip' || :'legs' || ' WHERE NOT EXISTS (SELECT FROM openflights.routes d WHERE d.src = l1.src AND d.dst = l3.dst)',
     $$'pos'$$, NULL),
    ('legs from one WITH query',
     'WITH leg AS (SELECT airline, src, dst, sum(stops::float8) FROM openflights.routes GROUP BY 1, 2, 3) SELECT '
         || :'trip' || replace(:'legs', 'openflights.routes', 'leg'),
     $$'pos'$$, NULL)
) v(name, query, assignment, target);
\endif
