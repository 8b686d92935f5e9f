# voldiv.max_memory holds on every path, as the kernel sees it.
#
# Each call runs under a limit that doubles until it suffices, so that it is
# refused in one phase after another.
use strict;
use warnings;

use Test::More;
use Voldiv;

# Shared buffers count toward the size of a process.
my $node = start_node('main', settings => "shared_buffers = 1MB\nwork_mem = 256kB\nmax_parallel_workers_per_gather = 0");
$node->safe_psql(
	'postgres', q{
	SELECT setseed(0.5);
	CREATE TABLE t AS
	SELECT n AS id, n % 100 AS k, md5(n::text) AS name, random() AS x, random() AS y, random() AS z, ARRAY[n, n / 2, -n] AS tags
	FROM generate_series(1, 60000) n;
	CREATE TABLE edges AS SELECT id, floor(x * 150)::integer AS src, floor(y * 150)::integer AS dst FROM t WHERE id <= 4000;
	CREATE TABLE shown AS SELECT jsonb_agg(jsonb_build_object('n', k, 'doc', id)) FROM t WHERE id <= 5000;
	ANALYZE});

my $can_measure = -r '/proc/self/status' && !$ENV{VOLDIV_SANITIZE};
my $peak_kb = $can_measure ? q{substring(pg_read_file('/proc/self/status') FROM 'VmHWM:\s*(\d+)')} : 0;

# What malloc() keeps, the executor's own memory, and code that is paged in
my $slack_kb = 6 * 1024;

my $join = q{options => '{"strategy": "join"}'};
my $pairs = 'SELECT a.id, a.name, b.id FROM t a JOIN t b USING (k)';
my $squares = 'SELECT a.id, b.id, c.id, d.id FROM edges a, edges b, edges c, edges d
	WHERE a.dst = b.src AND b.dst = c.src AND c.dst = d.src AND d.dst = a.src';
my $long_rows = 'SELECT id, repeat(name, 100) FROM t WHERE id <= 5000';
my @calls = (
	'scan' => q{max(volume) FROM diverse_topk('TABLE t', 10, vol_pos(decay => 0.5) + vol_set() + vol_hierarchy('{k,name}'))},
	'many picks' => q{count(*) FROM diverse_topk('SELECT id, name FROM t', 30000)},
	'long picks' => qq{count(*) FROM diverse_topk('$long_rows', 5000, vol_pos('{id}'))},
	'given' => q{max(volume) FROM diverse_topk('SELECT 0 AS n, ''{}''::jsonb AS doc', 1,
		given => (TABLE shown),
		assignment => (SELECT jsonb_agg('pos'::text)::text FROM t WHERE id <= 30))},
	'search' => q{max(volume) FROM diverse_topk('SELECT tags, x FROM t', 20, 'set',
		options => '{"search": "improve", "effort": 0.02, "cost": "x", "budget": 0.002}')},
	'join' => qq{max(volume) FROM diverse_topk('$pairs', 10, $join)},
	'enumeration' => qq{count(*) FROM diverse_topk('SELECT a.id, b.id FROM edges a JOIN edges b USING (src)', 40000, $join)},
	'bags' => qq{max(volume) FROM diverse_topk('$squares', 3, $join)},
	'provenance of a join' => qq{max(volume) FROM diverse_topk('SELECT t.id, e.id FROM t JOIN edges e ON src = k', 5, 'provenance', $join)},
	'provenance of a scan' => q{count(*) FROM answer_provenance('SELECT a.id, b.id FROM edges a LEFT JOIN edges b USING (src)')},
	'annotations' => q{max(best) FROM diverse_annotations('SELECT t.name, e.id FROM t JOIN edges e ON src = k')},
	'attributes' => q{sum(weight) FROM volume_attributes('SELECT id, k FROM t WHERE id <= 30000')},
	'exact geometry' => q{query_volume('SELECT x, y FROM t', vol_ball(radius => 0.001))},
	'estimated geometry' => q{max(volume) FROM diverse_topk('SELECT x, y, z FROM t', 5, vol_gaussian(width => 0.3))},
	'volume' => q{volume(t, 'pos') FROM t},
	'diverse_agg' => q{cardinality(diverse_agg(t, 5, 'pos')) FROM t},
	'value_weights' => q{pg_column_size(value_weights(name, 'rarity')) FROM t},
	'diversity' => q{diversity_sum((id, name, x, y, z), 'hamming') FROM t},
	'Weitzman' => q{diversity_weitzman(x, 'euclidean') FROM t WHERE id <= 21});

$node->safe_psql(
	'postgres', qq{
	CREATE FUNCTION under_rising_limits(call text, OUT limit_kb integer, OUT grown_kb integer, OUT result text)
	RETURNS SETOF record LANGUAGE plpgsql AS \$\$
	DECLARE
		start_kb integer := $peak_kb;
	BEGIN
		limit_kb := 64;
		WHILE result IS NULL LOOP
			PERFORM set_config('voldiv.max_memory', limit_kb::text, true);
			BEGIN
				EXECUTE call INTO STRICT result;
				ASSERT result IS NOT NULL;
			EXCEPTION WHEN configuration_limit_exceeded THEN
				ASSERT SQLERRM ~ 'voldiv.max_memory';
			END;
			grown_kb := ${peak_kb}::integer - start_kb;
			RETURN NEXT;
			limit_kb := greatest(2 * limit_kb, 2048);
		END LOOP;
	END \$\$});

while (my ($name, $call) = splice @calls, 0, 2)
{
	my @steps = map { [ split /\|/ ] } split /\n/,
	  $node->safe_psql('postgres', "SELECT * FROM under_rising_limits(\$call\$SELECT $call\$call\$)");

	note "$name: ", join ', ', map { "$_->[1] kB under $_->[0]" } @steps;
	cmp_ok(scalar @steps, '>', 2, "$name is refused under small limits");
	is($steps[-1][2], $node->safe_psql('postgres', "SELECT $call"), "$name has the same result under the least that suffices");
	is(join(', ', map { "$_->[1] kB under $_->[0]" } grep { $_->[1] > 1.25 * $_->[0] + $slack_kb } @steps), '', "$name keeps to each")
	  if $can_measure;
}

done_testing();
