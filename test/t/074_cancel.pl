# Every long phase can be cancelled.
#
# Each call reaches its phase in a moment, and would run on past the bound.
# On a busy machine the timeout may fall in an earlier phase, which is no fault.
use strict;
use warnings;

use Test::More;
use Time::HiRes qw(time);
use Voldiv;

my $timeout_ms = 400;
my $bound_seconds = 5;

my $node = start_node('main');
$node->safe_psql(
	'postgres', q{
	SELECT setseed(0.5);
	CREATE TABLE t AS SELECT n AS id, random() AS x, random() AS y, random() AS z FROM generate_series(1, 100000) n;
	CREATE TABLE edges AS SELECT id, floor(x * 100)::integer AS src, floor(y * 100)::integer AS dst FROM t WHERE id <= 5000;
	CREATE TABLE sets AS
	SELECT id, ARRAY(SELECT floor(random() * 1000)::integer FROM generate_series(1, 20) WHERE id > 0) AS items FROM t WHERE id <= 1000;
	CREATE VIEW endless AS SELECT generate_series(1, 1e15::bigint) % 10 AS n;
	CREATE TABLE graph AS SELECT src, dst FROM generate_series(1, 60) src, generate_series(1, 60) dst WHERE src % 6 <> dst % 6;
	ANALYZE});

# The query for cliques of n vertices.  The graph has very many of 6, and none of 7.
sub clique
{
	my ($n) = @_;
	my (@atoms, @conditions, %first);

	foreach my $i (1 .. $n)
	{
		foreach my $j ($i + 1 .. $n)
		{
			push @atoms, "graph e${i}_$j";
			foreach ([ $i, "e${i}_$j.src" ], [ $j, "e${i}_$j.dst" ])
			{
				my ($vertex, $column) = @$_;

				push @conditions, "$first{$vertex} = $column" if $first{$vertex};
				$first{$vertex} //= $column;
			}
		}
	}
	return "SELECT $first{1} FROM " . join(', ', @atoms) . ' WHERE ' . join(' AND ', @conditions);
}

my $join = q{options => '{"strategy": "join"}'};
my $walks = q{FROM edges a JOIN edges b ON b.src = a.dst JOIN edges c ON c.src = b.dst
	JOIN edges d ON d.src = c.dst JOIN edges e ON e.src = d.dst JOIN edges f ON f.src = e.dst};
my $slow = q{vol_gaussian('{x,y,z}', 0.2, samples => 100000)};
my @calls = (
	'scan' => q{diverse_topk('TABLE endless', 1, vol_score('n'))},
	'sifting' => q{diverse_topk('SELECT n, repeat(''x'', 200) FROM endless', 1, vol_score('n'))},
	'scan that has spilled' => q{set_config('voldiv.max_memory', '1MB', true) s,
		diverse_topk('SELECT n, repeat(''x'', 1000), pg_sleep(n / 2000 * 600) FROM generate_series(1, 2000) n', length(s), vol_pos('{n}'))},
	'trial of the plain query' => q{diverse_topk('SELECT * FROM edges JOIN endless ON n = src + 10', 1)},
	'picking' => q{diverse_topk('SELECT id / 50000 AS half, id FROM t', 100000, vol_pos('{half}', decay => 0.999) + 1e-9 * vol_score('id'))},
	'loading a join' => qq{diverse_topk('SELECT * FROM edges JOIN (SELECT * FROM endless WHERE n < 0) e ON n = src', 1, $join)},
	'decomposition' => "diverse_topk('" . clique(14) . "', 1, $join)",
	'filling a bag' => "diverse_topk('" . clique(7) . "', 1, $join)",
	'enumeration' => qq{diverse_topk('SELECT a.id, b.id, c.id, d.id, e.id, f.id $walks WHERE a.id + b.id + c.id + d.id + e.id + f.id < 0', 1, $join)},
	'volume of a join' => qq{query_volume('SELECT a.id, b.id, c.id, d.id, e.id, f.id $walks WHERE a.id + b.id + c.id + d.id + e.id + f.id < 0')},
	'provenance of a join' => qq{diverse_topk('SELECT a.id, f.id $walks', 1000, 'provenance', $join)},
	'provenance of a scan' => qq{answer_provenance('SELECT a.src $walks LEFT JOIN edges g ON false')},
	'improve' => q{diverse_topk('SELECT items FROM sets', 50, 'set', options => '{"search": "improve", "effort": 1e6}')},
	'improve by swaps' => q{diverse_topk('SELECT items FROM sets', 50, vol_set(decay => 0.1), options => '{"search": "improve", "effort": 1e6}')},
	'exact' => q{diverse_topk('SELECT items FROM sets', 50, 'set', options => '{"search": "exact", "effort": 0}')},
	'exact geometry' => q{query_volume('SELECT cos(id), sin(id) FROM t WHERE id <= 50000', 'ball')},
	'estimated geometry' => qq{diverse_topk('SELECT x, y, z FROM t WHERE id <= 20000', 10000, $slow)},
	'given' => qq{diverse_topk('SELECT x, y, z FROM t LIMIT 1', 1, $slow, given => (SELECT jsonb_agg(r) FROM (SELECT x, y, z FROM t LIMIT 10000) r))},
	'volume' => q{(SELECT volume((cos(id), sin(id)), 'gaussian') FROM t) v},
	'diverse_agg' => qq{(SELECT diverse_agg(t, 10000, $slow) FROM t WHERE id <= 20000) v},
	'diversity_sum' => q{(SELECT diversity_sum((x, y, z), 'euclidean') FROM t) v});

while (my ($name, $call) = splice @calls, 0, 2)
{
	my $start = time;
	my ($answer, $error, $hung);

	$node->psql(
		'postgres', qq{SET statement_timeout = $timeout_ms;
		SELECT * FROM $call;
		RESET statement_timeout;
		SELECT query_volume('SELECT a.src FROM edges a JOIN edges b USING (dst)'), (SELECT count(*) FROM pg_ls_tmpdir())},
		stdout => \$answer,
		stderr => \$error,
		on_error_stop => 0,
		timeout => $bound_seconds,
		timed_out => \$hung);
	BAIL_OUT("$name does not end") if $hung;
	note sprintf '%s: %.2f s', $name, time - $start;
	like($error, qr/canceling statement due to statement timeout/, "$name is cancelled");
	is($answer, '100|0', 'and the session goes on');
}

# This one ends by itself in about a second, after which the server would notice
# the timeout.  It would not do so before the next expression.
my (undef, $reached, $error) = $node->psql(
	'postgres', q{CREATE SEQUENCE reached;
	SELECT array_agg(ARRAY(SELECT abs(a - b) FROM generate_series(1, 24) b)) AS distances FROM generate_series(1, 24) a \gset
	SET statement_timeout = 30;
	SELECT weitzman(d), nextval('reached') FROM unnest(ARRAY[:'distances']) text, CAST(text AS float8[]) d;
	RESET statement_timeout;
	SELECT is_called FROM reached}, on_error_stop => 0);
like($error, qr/canceling statement due to statement timeout/, 'Weitzman is cancelled');
is($reached, 'f', 'before it ends');

# The join path recovers from some errors, and must not take these for such.
foreach my $signal (qw(cancel terminate))
{
	my (undef, undef, $error) = $node->psql(
		'postgres', qq{
		CREATE FUNCTION pg_temp.signal(integer) RETURNS boolean STABLE RETURN pg_${signal}_backend(pg_backend_pid() + 0 * \$1);
		SELECT * FROM diverse_topk('SELECT a.src FROM edges a JOIN edges b USING (dst) WHERE a.id < 5000 OR pg_temp.signal(a.id)', 1)});

	like($error, qr/due to (user request|administrator command)/, "pg_${signal}_backend() ends a call under auto");
}

done_testing();
