# Two shards behind postgres_fdw partitions, set up and queried by the blocks
# of docs/sharding.md.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Test::More;
use Voldiv;

my $coordinator = start_node('coordinator');
my @shards = map { start_node("shard$_") } 1, 2;
my $user = $coordinator->safe_psql('postgres', 'SELECT current_user');
my @variables = map { ('-v', $_) } 'dbname=shop', "user=$user", 'password=unused',
  map { ("host$_=" . $shards[ $_ - 1 ]->host, "port$_=" . $shards[ $_ - 1 ]->port) } 1, 2;

sub answer
{
	return $coordinator->safe_psql('postgres', $_[0], extra_params => \@variables);
}

$_->safe_psql('postgres', 'CREATE DATABASE shop') for @shards;
answer('\i demo/catalogue.sql');

my (@blocks, %output);
foreach my $block (slurp_file('docs/sharding.md') =~ /^```psql\n(.*?)^```$/msg)
{
	push @blocks, $block;
	if ($block =~ /\A-- On each shard$/m) { $_->safe_psql('shop', $block) for @shards; }
	elsif ($block =~ /\A-- On the coordinator$/m) { $output{$block} = answer($block); }
	else { die "this block does not say where it runs:\n$block"; }
}
my ($one_round) = grep { /FROM sharded ORDER BY/ } @blocks;
my ($two_rounds) = grep { /FROM finalists ORDER BY/ } @blocks;

# How many rows each scan of a shard returned, in queries at any depth.
sub rows_sent
{
	my ($statement) = @_;
	my (undef, undef, $plans) = $coordinator->psql(
		'postgres', qq{LOAD 'auto_explain';
		SET auto_explain.log_min_duration = 0; SET auto_explain.log_nested_statements = on;
		SET auto_explain.log_analyze = on; SET auto_explain.log_timing = off; SET auto_explain.log_level = notice;
		$statement}, on_error_die => 1);

	# Version 18 prints the rows with decimals.
	$plans =~ s/(actual rows=\d+)\.00/$1/g;
	return join ' ', $plans =~ /(?:Foreign Scan on|Function Scan on dblink) .*\(actual (rows=\d+ loops=\d+)\)/g;
}

# One round
my @sizes = map { $_->safe_psql('shop', 'SELECT count(*) FROM products') } @shards;
cmp_ok($_, '>', 20000, 'a shard holds its part') for @sizes;
is($output{$one_round}, answer($one_round =~ s/sharded/products/gr), 'the examples give what one server does');
is(rows_sent(q{SET voldiv.read_all = on; SELECT * FROM diverse_topk('TABLE sharded', 10)}),
	"rows=$sizes[0] loops=1 rows=$sizes[1] loops=1",
	'reading everything, each row travels once');

my $pairs = 'SELECT a.sku, a.color, b.sku, b.color FROM sharded a JOIN sharded b USING (brand)';
foreach my $statement (
	q{SELECT * FROM diverse_topk('SELECT brand, color, price FROM sharded WHERE rating > $1 ORDER BY sku', 30,
		vol_elem('{brand,color}', decay => 0.5) + vol_ball('{price}', 5), '{4.5}', '[{"brand": "Alder"}]')},
	q{SET enable_partitionwise_aggregate = on;
		SELECT brand, volume(s, vol_pos() + vol_gaussian('{price}')) FROM sharded s GROUP BY brand ORDER BY brand},
	"SELECT query_volume('$pairs')",
	"SELECT volume FROM diverse_topk('$pairs', 5)")
{
	is(answer($statement), answer($statement =~ s/sharded/products/gr), 'as on one server: ' . substr($statement, 0, 40));
}
is(answer("SELECT value FROM diverse_explain('$pairs', 1) WHERE item = 'strategy'"),
	'join', 'the join of sharded tables is not computed');

my (undef, undef, $refusal) = $coordinator->psql('postgres', q{SELECT query_volume('TABLE sharded', 'provenance')});
like($refusal, qr/foreign.* has no provenance/, 'rows of shards have no provenance');

# The shards filter.  Without async_capable even the ties must be the same.
sub rows_received
{
	my ($arguments, $what) = @_;
	my $picks = "SELECT * FROM diverse_topk($arguments)";

	is(answer($picks), answer("SET voldiv.read_all = on; $picks"), "$what: the picks are those of reading everything");
	return answer("SELECT value FROM diverse_explain($arguments) WHERE item = 'rows_read'");
}

my $total = $sizes[0] + $sizes[1];
my $page = q{20, vol_pos('{brand,color,category}') + 0.01 * vol_score('price')};
my $unsorted = "'TABLE sharded', $page";
answer("ALTER SERVER shard$_ OPTIONS (SET async_capable 'false')") for 1, 2;
answer(q{INSERT INTO sharded SELECT 90000 + n, 'rare "' || n || '\\', 'black', 'oak', 'lamp', 600, 1 FROM generate_series(1, 4) n;
	CREATE VIEW both_shards AS TABLE sharded1 UNION ALL TABLE sharded2});
foreach my $arguments (
	$unsorted,
	"'SELECT * FROM sharded ORDER BY sku', $page",
	"'TABLE both_shards', $page",
	qq{'SELECT * FROM sharded WHERE rating > \$1', $page, '{2.5}', '[{"brand": "Alder"}]'},
	q{'SELECT sku, brand, color, price / 7 AS score FROM sharded', 9,
		vol_elem('{brand,color}', '{"gold": 30}', 0.5) + vol_score('score')},
	q{'SELECT brand, category FROM sharded', 16, vol_pos('{brand}')})
{
	cmp_ok(rows_received($arguments, substr($arguments, 0, 40)), '<', $total / 5, 'and few rows travel');
}

my (undef, undef, $negative) = $coordinator->psql('postgres',
	q{SELECT * FROM diverse_topk('SELECT brand, 90003 - sku AS score FROM sharded', 20, vol_pos('{brand}') + 'score')});
like($negative, qr/ERROR:  score must be finite and not negative/, 'a bad row on a shard is reported');

# Shards that cannot filter
$shards[1]->safe_psql('shop', 'DROP VIEW finalists');
foreach my $case (
	[ 'another type', 'ALTER TABLE products ALTER price TYPE float8', 'ALTER TABLE products ALTER price TYPE numeric(6, 2)' ],
	[ 'no voldiv', 'DROP EXTENSION voldiv', '' ],
	[ '0.1.0', q{CREATE EXTENSION voldiv VERSION '0.1.0'}, 'ALTER EXTENSION voldiv UPDATE' ])
{
	my ($what, $change, $undo) = @$case;

	$shards[1]->safe_psql('shop', $change);
	cmp_ok(rows_received($unsorted, "a shard with $what"), '>', $sizes[1], 'and all its rows travel');
	is( answer("BEGIN; ALTER SERVER shard1 OPTIONS (SET async_capable 'true'); ALTER SERVER shard2 OPTIONS (SET async_capable 'true');
			SELECT count(*) FROM diverse_topk($unsorted); SELECT count(*) FROM sharded; ROLLBACK"),
		"20\n" . ($total + 4), 'the transaction goes on, with asynchronous scans too');
	$shards[1]->safe_psql('shop', $undo);
}
$shards[1]->safe_psql('shop', grep { /CREATE VIEW finalists/ } @blocks);

answer('ALTER SERVER shard1 OPTIONS (DROP extensions)');
rows_received($unsorted, 'only one server lists voldiv');
answer(q{DELETE FROM sharded WHERE sku > 90000; ALTER SERVER shard1 OPTIONS (ADD extensions 'voldiv')});

# Two rounds
is(rows_sent($two_rounds), 'rows=10 loops=1 rows=10 loops=1', 'k rows travel from each shard');
is(rows_sent(q{SELECT * FROM two_rounds('TABLE products', 7, 'pos')}), 'rows=7 loops=2', 'and so with dblink');

my $rated = q{vol_pos('{brand,color,material,category}') + vol_score('rating')};
my $all = 'SELECT * FROM products ORDER BY sku';
is($output{$two_rounds}, answer("SELECT * FROM two_rounds('$all', 10, $rated)"), 'both recipes pick the same');

# The page's table of volumes is what the recipe gives.
my @measured = slurp_file('docs/sharding.md') =~ /^(\| `vol_.*)$/mg;
cmp_ok(scalar @measured, '>=', 3, 'the page compares volumes');
foreach my $line (@measured)
{
	my ($assignment, $k) = $line =~ /`(.*)` \| (\d+) /;
	my ($one, $two) = map { answer("SELECT round(volume(p, $assignment)::numeric, 1) FROM $_ p") }
	  "diverse_rows(NULL::products, 'SELECT * FROM sharded ORDER BY sku', $k, $assignment)",
	  "two_rounds('$all', $k, $assignment)";

	is($line, sprintf('| `%s` | %d | %s | %s | %.1f%% |', $assignment, $k, $one, $two, 100 * $two / $one),
		"the volumes at k = $k");
	cmp_ok($two, '>=', 0.95 * $one, 'two rounds lose little');
}

# A shard that is down is an error, not a smaller result.
$shards[1]->stop;
foreach my $query ('TABLE sharded', 'TABLE finalists', $pairs)
{
	my (undef, undef, $error) = $coordinator->psql('postgres', "SELECT * FROM diverse_topk('$query', 1)");

	like($error, qr/could not connect to server "shard2"/, 'a missing shard is reported');
}

done_testing();
