# pg_stat_statements takes a call for one run of its query, on every path.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use Test::More;
use Voldiv;

my $node = start_node('statements');
plan skip_all => 'pg_stat_statements is not installed'
  unless $node->safe_psql('postgres', q{SELECT count(*) FROM pg_available_extensions WHERE name = 'pg_stat_statements'});

$node->append_conf(
	'postgresql.conf', q{
shared_preload_libraries = 'pg_stat_statements'
pg_stat_statements.track = all
pg_stat_statements.track_planning = on});

# A restart would bypass the wrapper of "make sanitize".
$node->stop;
$node->start;
$node->safe_psql(
	'postgres', q{
	CREATE EXTENSION IF NOT EXISTS voldiv;
	CREATE EXTENSION pg_stat_statements;
	CREATE TABLE t AS SELECT i AS id, i % 50 AS k FROM generate_series(1, 2000) i;
	ANALYZE t});

my $large = q{'SELECT a.id, b.id AS other FROM t a JOIN t b USING (k)'};
my $small = q{'SELECT a.id FROM t a JOIN t b USING (id) WHERE a.id < 9'};
my $failing = q{'SELECT a.id, 1 / (b.id - 1) FROM t a JOIN t b ON a.k = b.k AND a.id < b.id'};

# Each call, and how often it must plan the query.
for (
	[ "diverse_topk($small, 3)", 1 ],
	[ "diverse_topk($large, 3)", 1 ],
	[ "diverse_topk($large, 3, 'provenance')", 1 ],
	[ qq{diverse_topk($large, 3, options => '{"strategy": "join"}')}, 1 ],
	[ qq{diverse_topk($large, 3, options => '{"strategy": "scan"}')}, 1 ],
	[ qq{diverse_topk($small, 3, 'provenance', options => '{"strategy": "scan"}')}, 1 ],
	[ "diverse_topk($failing, 3)", 2 ],
	[ "query_volume($large, 'hierarchy')", 1 ],
	[ qq{query_volume($small, answers => '[{"id": 1}]')}, 1 ])
{
	my ($call, $plans) = @$_;

	$node->safe_psql('postgres', "SELECT pg_stat_statements_reset(); SELECT count(*) FROM $call");
	is( $node->safe_psql(
			'postgres', q{SELECT sum(calls), sum(plans) FROM pg_stat_statements
				WHERE NOT toplevel AND query LIKE 'SELECT a.id%'}),
		"1|$plans",
		$call);
}

done_testing();
