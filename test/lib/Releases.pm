# Databases as earlier releases left them, from the dumps in test/releases/
# that scripts/release-fixture wrote.
package Releases;

use strict;
use warnings;

use Config;
use Exporter 'import';
use Test::More;
use Voldiv;

our @EXPORT = qw(releases restore_release create_as_released is_as_released);

sub releases
{
	return map { m{([^/]+)\.sql$} } glob 'test/releases/*.sql';
}

sub restore_release
{
	my ($node, $database, $version) = @_;

	$node->safe_psql($database, "\\i test/releases/$version.sql\nANALYZE");
	return;
}

# A new database with that release's catalog, and with the very bytes that its
# library stored.  A restore alone would have today's library write them.
sub create_as_released
{
	my ($node, $database, $version) = @_;

	$node->safe_psql('postgres', "CREATE DATABASE $database");
	$node->safe_psql($database, "CREATE EXTENSION voldiv VERSION '$version'");
	restore_release($node, $database, $version);

  SKIP:
	{
		skip 'the stored bytes are those of a little-endian machine', 1 if $Config{byteorder} !~ /^1234/;
		ok( $node->safe_psql(
				$database, q{
				CREATE CAST (bytea AS volume_assignment) WITHOUT FUNCTION;
				UPDATE assignments a SET assignment = stored::volume_assignment
				FROM released.assignments r WHERE r.id = a.id RETURNING a.id;
				DROP CAST (bytea AS volume_assignment)}),
			"the bytes of $version are in place");
	}
	return;
}

# The last digits of a geometric volume depend on the machine's math library.
sub rounded
{
	my ($results) = @_;

	return { map { $_ => $results->{$_} =~ s/(\d+\.\d+)/sprintf '%.12g', $1/ger } keys %$results };
}

sub is_as_released
{
	my ($node, $database, $when) = @_;
	my $rows = sub { $node->safe_psql($database, "\\encoding UTF8\n$_[0]") };
	my %released = map { split /\|/, $_, 2 } split /\n/,
	  $rows->(q{SELECT name, replace(result, E'\n', '') FROM released.results});

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	is( $rows->('SELECT id, assignment, volume_assignment_send(assignment) FROM assignments ORDER BY id'),
		$rows->('SELECT id, printed, sent FROM released.assignments ORDER BY id'),
		"stored assignments $when");
	is_deeply(rounded(all_uses($node, $database)), rounded(\%released), "views $when");
	return;
}

1;
