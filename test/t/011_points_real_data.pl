# spread and facility on public data sets, against the algorithms that they
# stand in for.
use strict;
use warnings;

use List::Util qw(max min sum);
use Test::More;
use Voldiv;

my $node = start_node_with_data(qw(digits openflights));

my $digits = 'SELECT id, pixels AS p FROM digits.images ORDER BY id';
my $airports = 'SELECT id, ARRAY[lon, lat] AS p FROM openflights.airports ORDER BY id';

sub points_of
{
	my ($query) = @_;
	my $rows = $node->safe_psql('postgres', "SELECT array_to_string(p, ' ') FROM ($query) q");

	return [ map { [split] } split /\n/, $rows ];
}

sub picks_of
{
	my ($query, $assignment) = @_;

	return points_of(
		"SELECT (jsonb_populate_record(NULL::pick, answer)).p
		 FROM diverse_topk('$query', 100, $assignment) ORDER BY rank");
}

# Lower each point's distance from the picks, for one more of them.
sub approach
{
	my ($distances, $points, $pick) = @_;

	for my $i (0 .. $#$points)
	{
		my $point = $points->[$i];
		my $distance = sqrt(sum map { ($point->[$_] - $pick->[$_])**2 } 0 .. $#$pick);

		$distances->[$i] = min($distances->[$i] // $distance, $distance);
	}
	return;
}

# "exact" has the mean distance to the nearest pick, by k, of the greedy
# algorithm on the whole matrix.  bench/peers computes them.
sub check_facility
{
	my ($name, $query, $assignment, $margin, %exact) = @_;
	my $points = points_of($query);
	my ($k, @distances);

	for my $pick (@{ picks_of($query, $assignment) })
	{
		approach(\@distances, $points, $pick);
		next if !$exact{ ++$k };
		my $mean = sum(@distances) / @distances;
		note "$name, k = $k: $mean";
		cmp_ok($mean, '<=', $exact{$k} * $margin, "$name: facility at k = $k");
	}
	return;
}

sub check_spread
{
	my ($name, $query) = @_;
	my $points = points_of($query);
	my $farthest = $points->[0];
	my (@ours, @theirs, @ratios);

	for my $pick (@{ picks_of($query, q{vol_spread('{p}')}) })
	{
		approach(\@ours, $points, $pick);
		approach(\@theirs, $points, $farthest);

		my $radius = max(@theirs);
		($farthest) = map { $points->[$_] } grep { $theirs[$_] == $radius } 0 .. $#theirs;
		push @ratios, max(@ours) / $radius;
	}
	note "$name: " . max(@ratios);
	cmp_ok(max(@ratios), '<=', 1.4, "$name: spread is near farthest-point traversal at every k");
	return;
}

$node->safe_psql('postgres', 'CREATE TYPE pick AS (p float8[])');

check_facility('digits', $digits, q{vol_facility('{p}')}, 1.02, 20 => 25.9, 50 => 22.2, 100 => 19.6);
check_facility('airports', $airports, q{vol_facility('{p}')}, 1.04, 20 => 11.9, 50 => 7.4, 100 => 4.9);
check_facility('a sample of the airports',
	$airports, q{vol_facility('{p}', 2048)}, 1.08, 20 => 11.9, 50 => 7.4, 100 => 4.9);

check_spread('airports', $airports);
check_spread('airports, last first', "$airports DESC");
check_spread('digits', $digits =~ s/ORDER BY id/WHERE id <= 600 ORDER BY id/r);

done_testing();
