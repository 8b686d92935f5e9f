# Stored assignments, and views on every function, survive a dump and a change
# of encoding.
use strict;
use warnings;

use Test::More;
use Voldiv;

my $node = start_node('main');
my $folder = $node->basedir;

create_uses($node, 'postgres');
is($node->safe_psql('postgres', 'TABLE unused'), '', 'every function is used');
like(
	$node->safe_psql('postgres', 'BEGIN; DROP VIEW uses.distances; TABLE unused; ROLLBACK'),
	qr/function volume_marginal/,
	'one that is not would be noticed');

sub stored
{
	my ($database, $table) = @_;

	return $node->safe_psql($database, "\\encoding UTF8\nSELECT * FROM $table ORDER BY id");
}

my $expected = all_uses($node, 'postgres');
my $assignments = stored('postgres', 'assignments');

# Were floats printed as this asks, they would not come back.
$node->safe_psql('postgres', 'ALTER DATABASE postgres SET extra_float_digits = -10');
is(stored('postgres', 'assignments'), $assignments, 'the text form ignores extra_float_digits');
$node->command_ok([ 'pg_dump', '-F', $_, '-f', "$folder/$_", 'postgres' ], "dump in format $_") for qw(plain custom);
$node->safe_psql('postgres', "\\encoding UTF8\nCOPY assignments TO '$folder/binary' (FORMAT binary)");

sub check_restored
{
	my ($database, $how) = @_;

	is(stored($database, 'assignments'), $assignments, "assignments $how");
	is_deeply(all_uses($node, $database), $expected, "views $how");
	return;
}

foreach my $encoding (qw(UTF8 LATIN1 SQL_ASCII))
{
	my ($plain, $custom) = map { lc "${_}_$encoding" } qw(plain custom);

	$node->safe_psql('postgres', "CREATE DATABASE $_ TEMPLATE template0 ENCODING '$encoding'") for $plain, $custom;
	$node->safe_psql($plain, "\\i '$folder/plain'");
	check_restored($plain, "from a plain dump, in $encoding");
	$node->command_ok([ 'pg_restore', '--exit-on-error', '-d', $custom, "$folder/custom" ], "restore in $encoding");
	check_restored($custom, "from a custom dump, in $encoding");

	$node->safe_psql(
		$plain, qq{\\encoding UTF8
		CREATE TABLE copied (LIKE assignments);
		COPY copied FROM '$folder/binary' (FORMAT binary);
		COPY copied TO '$folder/again' (FORMAT binary);
		TRUNCATE copied;
		COPY copied FROM '$folder/again' (FORMAT binary)});
	is(stored($plain, 'copied'), $assignments, "assignments through binary COPY, in $encoding");
}

# Bytes that are no UTF-8, in names, values, weights and given answers
foreach my $database (qw(plain_latin1 plain_sql_ascii))
{
	is( $node->safe_psql(
			$database, qq{\\encoding LATIN1
			SELECT gain, answer FROM diverse_topk('SELECT * FROM (VALUES (''\xe9''), (''\xff''), (''\xe8'')) v("\xe0")', 2,
				vol_pos('{\xe0}', '{"\xe0": {"\xe8": 2}}'), given => '[{"\xe0": "\xe9"}]')}),
		qq{2|{"\xe0": "\xe8"}\n1|{"\xe0": "\xff"}},
		"single bytes in $database");
}

# A message that is cut within a letter could not be converted for the client.
foreach my $padding ('', 'x')
{
	my (undef, undef, $error) = $node->psql('postgres',
		qq{\\encoding LATIN1\nSELECT vol_pos(weights => to_jsonb('$padding' || repeat('\xe9', 200)))});

	like($error, qr/weights must be a JSON object, not "$padding\xe9+\.\.\./, 'an excerpt ends between letters');
}

done_testing();
