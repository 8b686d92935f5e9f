-- A preview with the kind auto, against R: the same query with
-- ORDER BY random() LIMIT k.

SELECT 'TABLE ' || bench.shop() AS shop \gset
SELECT bench.against_r('auto on all of shop, k = 10', :'shop', 10, 3, $$'auto'$$);
SELECT bench.record('auto on all of shop, memory', bench.mb(:'shop', 10, $$'auto'$$), 64, 1, 'MB');

SELECT bench.against_r('auto on cars, k = 10', 'TABLE cars.vehicles', 10, 3, $$'auto'$$)
WHERE bench.has_data('cars');
SELECT bench.record('auto on cars, memory', bench.mb('TABLE cars.vehicles', 10, $$'auto'$$), 64, 1, 'MB')
WHERE to_regnamespace('cars') IS NOT NULL;
