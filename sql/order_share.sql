-- The kinds order and share.  The oracles try both on random tables.
\set ECHO none
\i test/sql/error_of.sql
\set ECHO all
\pset format unaligned
\pset tuples_only on

SELECT vol_order(), vol_order(2.5), 'ORDER'::volume_assignment, vol_share(), 2 * vol_share('{s}', '{"s": {"a": 6}}');
SELECT '[{"kind": "order", "half": 60}, "share"]'::volume_assignment;
SELECT error_of('SELECT ' || call) FROM unnest(ARRAY[
    'vol_order(0)', 'vol_order(''NaN'')', 'vol_order(''Infinity'')', 'vol_order(NULL)',
    $$'{"kind": "share", "decay": 0.5}'::volume_assignment$$, $$'{"kind": "order", "columns": ["a"]}'::volume_assignment$$]) call;

-- Sellers in turn, best first.  Under pos the score ends the turns.
CREATE TABLE offers AS SELECT chr(97 + i / 10) AS s, 40 - i AS r FROM generate_series(0, 39) i;
CREATE FUNCTION sellers(k integer, assignment volume_assignment, options jsonb DEFAULT NULL) RETURNS text
RETURN (SELECT string_agg(answer ->> 's', '' ORDER BY rank)
        FROM diverse_topk('SELECT * FROM offers ORDER BY r DESC', k, assignment, options => options));
SELECT sellers(12, vol_pos('{s}') + 0.001 * vol_score('r')), sellers(12, vol_share('{s}') + 0.001 * vol_score('r')),
       sellers(12, vol_share('{s}') + 0.001 * vol_order());

-- Shares of 6 : 3 : 1
SELECT answer ->> 's', count(*)
FROM diverse_topk('SELECT chr(97 + i % 3) AS s, i FROM generate_series(0, 299) i', 20,
                  vol_share('{s}', '{"s": {"a": 6, "b": 3, "c": 1}}')) GROUP BY 1 ORDER BY 1;

-- The volume is a sum for few repeats, and a series for many.
SELECT n, abs(query_volume(format('SELECT 1 AS a, generate_series(1, %s)', n), vol_share('{a}'))
              / (SELECT sum(1::numeric(40, 30) / (2 * j - 1)) FROM generate_series(1, n) j) - 1) < 1e-15
FROM unnest('{1,2,63,64,65,5000}'::integer[]) n;

-- A join too large to compute
SELECT array_agg(gain::numeric(4, 3) ORDER BY rank)
FROM diverse_topk('SELECT a.s, e.s, b.r, c.r, d.r FROM offers a, offers b, offers c, offers d, offers e', 8,
                  vol_share('{s,s_2}'), options => '{"strategy": "join"}');

-- Alone, order keeps the query's order, with caps too.
SELECT string_agg(answer ->> 'r', ' ' ORDER BY rank)
FROM diverse_topk('SELECT * FROM offers ORDER BY r % 7, -r', 8, 'order');
SELECT sellers(6, 'order'), sellers(6, 'order', '{"max_per": {"s": 2}}'), sellers(3, vol_order(1e300)), sellers(3, vol_order(1e-300));

-- An answer's first row counts, and copies take up places.
\set copies '''SELECT * FROM unnest(''''{x,x,y,x,z,y}''''::text[]) v'''
SELECT * FROM diverse_topk(:copies, 5, vol_order(1));
SELECT * FROM diverse_topk(:copies, 5, vol_order(1), options => '{"search": "exact"}');
SELECT query_volume(:copies, vol_order(1))::numeric(9, 6),
       query_volume(:copies, vol_order(1), answers => '[{"v": "z"}, {"v": "gone"}]');
SELECT * FROM volume_attributes(:copies, vol_order(1));

-- A given answer keeps its score, unless it is gone.
SELECT * FROM diverse_topk(:copies, 1, vol_order(1), given => '[{"v": "z"}, {"v": "gone"}]');

-- With provenance the places are still those of the plain query.
SELECT answer, gain FROM diverse_topk('SELECT DISTINCT s FROM offers ORDER BY s DESC', 2, vol_order(1) + vol_provenance());
SELECT answer, gain FROM diverse_topk('SELECT s FROM offers ORDER BY s DESC', 2, vol_order(10) + vol_provenance());

-- The aggregate takes its own order.  A volume has none, nor has the join path.
SELECT diverse_agg(o, 5, vol_share('{s}') + vol_order() ORDER BY r) FROM offers o;
SELECT error_of('SELECT volume(o, ''order'') FROM offers o');
SELECT error_of('SELECT volume_distance(1, 2, ''order'')');
SELECT error_of($$SELECT diverse_topk('SELECT * FROM offers a JOIN offers b USING (s)', 1, 'order', options => '{"strategy": "join"}')$$);
SELECT value FROM diverse_explain('SELECT * FROM offers a JOIN offers b USING (s)', 1, 'order') WHERE item = 'strategy';

-- Both stop early.
SELECT value::integer < 200
FROM diverse_explain('SELECT i % 3 = 0 AS s, i FROM generate_series(1, 5000) i', 12, vol_share('{s}') + vol_order()) WHERE item = 'rows_read';

-- Under a key, an answer has the place of its key's first row.
SELECT * FROM diverse_topk('SELECT * FROM offers ORDER BY r DESC', 2, vol_order(10), given => '[{"s": "b"}]', options => '{"key": ["s"]}');
SELECT * FROM diverse_topk('SELECT * FROM offers ORDER BY r DESC', 2, vol_order(10), given => '[{"s": "b", "r": 0}]',
                           options => '{"key": ["s"], "search": "exact"}');
