-- Requires: hstore
-- The members of an hstore are its (key, value) pairs.
CREATE EXTENSION hstore;
SELECT array_agg(answer -> 'id' ORDER BY rank) AS picks
FROM diverse_topk($$SELECT * FROM (VALUES (1, 'a=>1, b=>1'::hstore), (2, 'b=>1'), (3, 'b=>2'), (4, NULL)) v(id, specs)$$,
                  4, vol_pos('{id}'), options => '{"max_per_member": {"specs": 1}}');
DROP EXTENSION hstore;
