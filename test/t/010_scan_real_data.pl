# The scan path on public data sets, against published and counted figures.
use strict;
use warnings;

use Test::More;
use Voldiv;

my $node = start_node_with_data(qw(orlib fimi cars));

is( $node->safe_psql(
		'postgres', q{
		SELECT count(*), count(*) FILTER (WHERE picks = greedy AND covered = n_items)
		FROM orlib.published, LATERAL (
			SELECT count(*) AS picks, max(volume) AS covered
			FROM diverse_topk(format('SELECT * FROM orlib.%I ORDER BY id', instance), 2147483647,
							  'set', options => '{"until_covered": true}')) t
		WHERE instance NOT LIKE 'rail%'}),
	'52|52',
	'orlib: greedy covers have the published sizes');

is( $node->safe_psql(
		'postgres', q{
		SELECT count(*) FROM fimi.computed_greedy
		WHERE covered = (
			SELECT array_agg(volume::integer ORDER BY rank)
			FROM diverse_topk(format('SELECT * FROM fimi.%I ORDER BY id', instance), 1000,
							  'set', options => '{"until_covered": true}'))}),
	'2',
	'fimi: the volume after each pick is the computed one');

my ($volume, $counted) = split /\|/, $node->safe_psql(
	'postgres', q{
	WITH picks AS (
		SELECT * FROM diverse_topk('SELECT make, model, year, class, trans, drive, fuel
									FROM cars.vehicles ORDER BY id', 20))
	SELECT max(volume), count(DISTINCT (key, value)) FILTER (WHERE value <> 'null')
	FROM picks, jsonb_each(answer)});
is($volume, $counted, 'cars: the volume is the number of distinct values');
cmp_ok($volume, '>=', 108, 'cars: 20 picks come near the 120 that none can pass');

done_testing();
