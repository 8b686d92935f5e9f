# Neither many calls nor many errors leave memory, files or locks behind.
use strict;
use warnings;

use Test::More;
use Voldiv;

# Autovacuum would invalidate caches at moments of its own choosing.
my $node = start_node('main', settings => 'autovacuum = off');
$node->safe_psql(
	'postgres', q{
	CREATE TABLE t AS SELECT n AS id, n % 3 AS k, 'v' || n % 4 AS v, ARRAY[n, n / 2] AS tags FROM generate_series(1, 6) n;
	CREATE TABLE u AS TABLE t;
	CREATE TABLE hundred AS SELECT generate_series(1, 100) AS n;
	ANALYZE;

	-- Memory in use, open files, temporary files and locks
	CREATE FUNCTION holdings() RETURNS text LANGUAGE sql AS $$
		SELECT concat_ws(' ', (SELECT sum(used_bytes) FROM pg_backend_memory_contexts),
			(SELECT count(*) FROM pg_ls_dir('/proc/self/fd', true, false)), (SELECT count(*) FROM pg_ls_tmpdir()),
			(SELECT count(*) FROM pg_locks WHERE pid = pg_backend_pid()))
	$$;
	CREATE FUNCTION holds(call text) RETURNS boolean LANGUAGE plpgsql AS $$
	DECLARE
		well boolean;
	BEGIN
		EXECUTE call INTO well;
		RETURN well;
	END $$;
	CREATE FUNCTION fails(call text, state text) RETURNS boolean LANGUAGE plpgsql AS $$
	BEGIN
		EXECUTE call;
		RETURN false;
	EXCEPTION WHEN OTHERS THEN
		RETURN SQLSTATE = state;
	END $$});

my $pairs = q{SELECT t.id, t.v, u.id FROM t JOIN u USING (k)};
my $large = q{SELECT a.n, b.n FROM hundred a, hundred b};
my $spills = q{SELECT n, repeat(''x'', 4000) FROM hundred WHERE n < 20};

sub topk
{
	my ($query, $assignment, $options, $given) = @_;

	return sprintf q{SELECT count(*) = 2 FROM diverse_topk('%s', 2, %s, NULL, '%s', '%s')},
	  $query, $assignment, $given // '[]', $options // '{}';
}

sub failing
{
	my ($state, $call) = @_;

	return "SELECT fails(\$call\$$call\$call\$, '$state')";
}

# Each gives true.  The number is how often it is called once the caches are warm.
my @calls = (
	[ 'scan', 10000, topk('TABLE t', q{vol_pos('{k,v}', '{"v": {"v1": 2}}') + vol_set()}, '{}', '[{"id": 1, "tags": [1]}]') ],
	[ 'join', 2000, topk($pairs, q{'elem'}, '{"strategy": "join", "max_per": {"v": 1}}', '[{"id": 1}]') ],
	[ 'cyclic join', 500, topk('SELECT a.id FROM t a, t b, t c WHERE a.k = b.k AND b.v = c.v AND c.id = a.id', q{'pos'}, '{"strategy": "join"}') ],
	[ 'a trial that ends', 2000, topk($pairs, q{'pos'}) ],
	[ 'a trial that is given up', 1000, "SELECT value = 'join' FROM diverse_explain('$large', 1) WHERE item = 'strategy'" ],
	[ 'provenance', 1000, '(' . topk($pairs, q{'provenance'}, '{"strategy": "join"}') . ") INTERSECT SELECT count(*) > 0 FROM answer_provenance('$pairs')" ],
	[ 'search', 500, topk('TABLE t', q{'pos'}, '{"search": "exact", "effort": 0, "cost": "id", "budget": 9}') ],
	[ 'geometry', 500, topk('TABLE t', q{vol_ball('{id,k}') + vol_gaussian('{tags,k}', samples => 16)}) ],
	[ 'typed rows', 1000, q{SELECT count(*) = 2 FROM diverse_records('SELECT id, v FROM t WHERE id > $1', 2, params => '{1}') AS r(id numeric, v varchar(5))} ],
	[ 'other functions', 500, qq{SELECT query_volume('$pairs') > 0 AND EXISTS (SELECT FROM diverse_annotations('$pairs'))
		AND EXISTS (SELECT FROM volume_attributes('TABLE t'))} ],
	[ 'aggregates', 2000, q{SELECT (volume(t, 'pos'), diverse_agg(t, 2, 'elem'), value_weights(t, 'rarity'), diversity_sum(t, 'hamming'),
		diversity_weitzman(id, 'euclidean'), max(volume_distance(id, k, id * vol_pos()))) IS NOT NULL FROM t} ],
	[ 'windows', 1000, q{SELECT max(v) > 0 FROM (SELECT volume(t, 'pos') OVER (ROWS 2 PRECEDING) AS v FROM t) w} ],
	[ 'spills', 500, topk($spills, q{vol_pos('{n}')}), '200kB' ],
	[ 'a trial that spills and is given up', 200,
		topk(q{SELECT a.n, b.n, repeat(a.n::text, 100) FROM hundred a, hundred b}, q{vol_pos('{n}')}), '512kB' ],
	[ 'an error in the text', 1000, failing('42703', topk('SELECT nope FROM t', q{'pos'})) ],
	[ 'an error in a trial', 1000, failing('22012', topk('SELECT 1 / t.k FROM t JOIN u USING (id)', q{'pos'})) ],
	[ 'an error on the join path', 1000, failing('22P02', topk($pairs, q{'pos'}, '{"strategy": "join"}', '[{"id": "x"}]')) ],
	[ 'an error after a spill', 500, failing('22P02', topk($spills, q{vol_pos('{n}')}, '{}', '[{"n": "x"}]')), '200kB' ],
	[ 'an error in an aggregate', 1000, failing('22023', q{SELECT volume(t, id * vol_pos()) FROM t}) ],
	[ 'the memory limit', 500, failing('53400', topk('SELECT generate_series(1, 9999) WHERE random() < 2', q{'pos'})), '64kB' ]);

my $session = $node->background_psql('postgres');
my $warm_up = 50;

my (undef, undef, $log) = $node->psql('postgres',
	"SET voldiv.max_memory = '200kB'; SET log_temp_files = 0; SET client_min_messages = log;" . topk($spills, q{vol_pos('{n}')}));
like($log, qr/temporary file/, 'the calls that are meant to spill do');

# All calls of a kind are in one statement, whose end would hide most leaks.
# query_safe() fails on the warnings with which the server reports the others.
sub run_many
{
	my ($name, $count, $call, $limit) = @_;
	my $last = $warm_up + $count;

	return split /\n/, $session->query_safe(
		qq{SET voldiv.max_memory = '@{[ $limit // '2GB' ]}';
		SELECT CASE WHEN well THEN holdings() ELSE 'wrong' END
		FROM (SELECT n, holds(\$statement\$$call\$statement\$) AS well FROM (SELECT generate_series(1, $last) AS n) s OFFSET 0) c
		WHERE n IN (1, 2, $warm_up, $last) OR well IS NOT true});
}

foreach my $call (@calls)
{
	my ($name, $count) = @$call;
	my @samples = run_many(@$call);
	my ($bytes_before, $before) = split / /, $samples[-2], 2;
	my ($bytes_after, $after) = split / /, $samples[-1], 2;

	is(scalar(grep { $_ eq 'wrong' } @samples), 0, "$name: every call has its result");
	cmp_ok(($bytes_after - $bytes_before) / $count, '<', 8, "$name: bytes left by a call");
	is($after, $before, "$name: files and locks");
}

# Here not even the executor's memory is released between calls.
foreach my $call (
	"(SELECT count(*) FROM diverse_topk('$pairs', 2, n * vol_pos()))",
	qq{(SELECT count(*) FROM diverse_rows(NULL::t, 'SELECT t.* FROM t JOIN u USING (k)', 2, n * vol_pos(), options => '{"strategy": "join"}'))},
	"(SELECT count(*) FROM diverse_explain('TABLE t', 2, n * vol_pos()))",
	"(SELECT count(*) FROM diverse_annotations('$pairs', n * vol_pos()))",
	"(SELECT count(*) FROM answer_provenance('TABLE t' || repeat(' ', n % 2)))",
	"(SELECT count(*) FROM volume_attributes('TABLE t', n * vol_pos()))",
	"(SELECT count(*) FROM (SELECT diverse_topk('TABLE t', 2, n * vol_pos())) listed)",
	"query_volume('$pairs', n * vol_provenance())",
	'(SELECT volume(t, n * vol_pos()) + cardinality(diverse_agg(t, 2, n * vol_set())) FROM t)',
	'volume_distance(n, 0, n * vol_pos())')
{
	my @bytes = map { (split / /)[0] } split /\n/, $session->query_safe(
		qq{RESET voldiv.max_memory;
		SELECT holdings() FROM (SELECT generate_series(1, 1100) AS n) s WHERE CASE WHEN $call > 0 THEN n IN (1, 2, 100, 1100) END});

	cmp_ok(($bytes[3] - $bytes[2]) / 1000, '<', 8, 'bytes left by each row of ' . substr($call, 0, 40));
}

my $pid = $session->query_safe('SELECT pg_backend_pid()');
is($node->safe_psql('postgres', "SELECT count(*) FROM pg_locks WHERE pid = $pid"), 0, 'the session holds no lock');
is($node->safe_psql('postgres', 'SELECT count(*) FROM pg_ls_tmpdir()'), 0, 'nor any temporary file');
is($session->query_safe(q{SELECT count(*) FROM pg_backend_memory_contexts WHERE name LIKE 'voldiv%'}), 0, 'nor any arena');

$session->quit;
done_testing();
