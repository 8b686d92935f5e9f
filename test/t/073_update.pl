# A database of each earlier release gives that release's rows with this
# library: before ALTER EXTENSION UPDATE, after it, and from a dump.
use strict;
use warnings;

use Digest::SHA 'sha256_hex';
use PostgreSQL::Test::Utils;
use Releases;
use Test::More;
use Voldiv;

my $node = start_node('main');
my $folder = $node->basedir;

# The extension's objects, a line for each, without OIDs.
sub definitions
{
	my ($database) = @_;

	return split /\n/, $node->safe_psql(
		$database, q{
		SELECT json_build_array(
			pg_describe_object(classid, objid, 0), description, p.proacl, p.proparallel, pg_get_function_arguments(p.oid),
			CASE WHEN p.prokind <> 'a' THEN pg_get_functiondef(p.oid) END,
			-- A regproc shows its schema once the name is overloaded.
			replace(to_jsonb(a)::text, 'public.', ''), a.aggtransfn::regprocedure, a.aggfinalfn::regprocedure,
			o.oprcode, o.oprcom::regoperator, c.castcontext, c.castmethod,
			t.typinput, t.typoutput, t.typreceive, t.typsend, t.typlen, t.typalign, t.typstorage, t.typcategory)::text
		FROM pg_depend
		LEFT JOIN pg_description ON (classoid, objoid) = (classid, objid)
		LEFT JOIN pg_proc p ON (p.tableoid, p.oid) = (classid, objid)
		LEFT JOIN pg_aggregate a ON a.aggfnoid = p.oid
		LEFT JOIN pg_operator o ON (o.tableoid, o.oid) = (classid, objid)
		LEFT JOIN pg_cast c ON (c.tableoid, c.oid) = (classid, objid)
		LEFT JOIN pg_type t ON (t.tableoid, t.oid) = (classid, objid)
		WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'voldiv')
		ORDER BY 1});
}

sub installed_version
{
	return $node->safe_psql($_[0], q{SELECT extversion FROM pg_extension WHERE extname = 'voldiv'});
}

my ($current) = slurp_file('voldiv.control') =~ /^default_version = '(.*)'$/m;
is(installed_version('postgres'), $current, "a new installation is of $current");
ok(scalar(releases()), 'there are releases to update from');

foreach my $version (releases())
{
	create_as_released($node, 'old', $version);
	is(installed_version('old'), $version, "the catalog is that of $version");
	is($node->safe_psql('old', 'TABLE unused'), '', "the views use every function of $version");

	my %digests = split /[|\n]/, $node->safe_psql('old', 'TABLE released.scripts');
	ok(scalar(%digests), "the scripts of $version are known");
	is(sha256_hex(slurp_file($_)), $digests{$_}, "$_ is as released") for sort keys %digests;

	is_as_released($node, 'old', "of $version, before the update");
	is( $node->safe_psql(
			'old', qq{
			COPY (SELECT id, sent FROM released.assignments) TO '$folder/binary' (FORMAT binary);
			CREATE TEMP TABLE received (id integer, assignment volume_assignment);
			COPY received FROM '$folder/binary' (FORMAT binary);
			SELECT bool_and(assignment::text IS NOT DISTINCT FROM printed) FROM received FULL JOIN released.assignments USING (id)}),
		't',
		"the binary form of $version is read");

	my @before = definitions('old');
	$node->safe_psql('old', 'ALTER EXTENSION voldiv UPDATE');
	my @after = definitions('old');
	my %kept = map { $_ => 1 } @after;

	is(installed_version('old'), $current, "$version updates to $current");
	is_deeply([ grep { !$kept{$_} } @before ], [], "the update changes no object of $version");
	is_deeply(\@after, [ definitions('postgres') ], "updated from $version, it equals a new installation");
	is_as_released($node, 'old', "of $version, after the update");

	$node->safe_psql('postgres', 'CREATE DATABASE restored; CREATE DATABASE from_release');
	$node->command_ok([ 'pg_dump', '-Fc', '-f', "$folder/dump", 'old' ], 'dump');
	$node->command_ok([ 'pg_restore', '--exit-on-error', '-d', 'restored', "$folder/dump" ], 'restore');
	$node->safe_psql('restored', 'ANALYZE');
	is_as_released($node, 'restored', "of $version, updated, dumped and restored");

	# This parses the release's calls among today's functions, so it fails if
	# one has become ambiguous.
	restore_release($node, 'from_release', $version);
	is(installed_version('from_release'), $current, "a dump by $version restores as $current");
	is_as_released($node, 'from_release', "from a dump by $version");

	$node->safe_psql('postgres', "DROP DATABASE $_") for qw(old restored from_release);
}

done_testing();
