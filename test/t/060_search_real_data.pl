# Local search and the bound on public data sets.
use strict;
use warnings;

use Test::More;
use Voldiv;

my $node = start_node_with_data(qw(orlib cars));

cmp_ok(
	$node->safe_psql(
		'postgres', q{
		SELECT count(*) FROM orlib.published
		WHERE instance ~ '^scp[456e]\d' AND (n_items, best_known) = (
			SELECT count(DISTINCT item), count(DISTINCT id)
			FROM diverse_records(format('SELECT * FROM orlib.%I ORDER BY id', instance), best_known,
								 'set', options => '{"search": "improve"}')
				 AS pick(id integer, items integer[]), unnest(items) item)}),
	'>=', 25,
	'orlib: improve finds covers of the best known size');

is( $node->safe_psql(
		'postgres', q{
		SELECT count(*), max(volume)
		FROM diverse_topk('SELECT * FROM orlib.scp41 ORDER BY id', 2147483647, 'set',
						  options => '{"search": "improve", "effort": 0.2, "until_covered": true}')}),
	'38|200',
	'orlib: and does so without being told that size');

is( $node->safe_psql(
		'postgres', q{
		SELECT count(*) FROM orlib.published,
			diverse_explain('TABLE orlib.' || instance, rwls_best, 'set')
		WHERE instance ~ '^scp[456e]\d' AND item = 'upper_bound' AND value = n_items::text}),
	'30',
	'orlib: where a cover exists, the bound is the number of items');

my $cars = q{'SELECT make, model, year, class, trans, drive, fuel FROM cars.vehicles ORDER BY id'};
my ($greedy, $improved, $bound) = split /\|/, $node->safe_psql(
	'postgres', qq{
	SELECT (SELECT max(volume) FROM diverse_topk($cars, 20)),
		   (SELECT max(volume) FROM diverse_topk($cars, 20, options => '{"search": "improve", "effort": 0.2}')),
		   (SELECT value FROM diverse_explain($cars, 20) WHERE item = 'upper_bound')});
cmp_ok($improved, '>', $greedy, 'cars: improve beats greedy');
is($bound, 120, 'cars: no 20 rows can pass 120');

done_testing();
