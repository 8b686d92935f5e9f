# pg_upgrade carries a cluster that uses voldiv to this server, from the one
# whose bin directory VOLDIV_OLD_BINDIR names.  That one needs voldiv installed,
# in any version.
use strict;
use warnings;

use Cwd qw(abs_path getcwd);
use File::Basename;
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Releases;
use Test::More;
use Voldiv;

my $old_bindir = $ENV{VOLDIV_OLD_BINDIR}
  or plan skip_all => 'VOLDIV_OLD_BINDIR names no older server';
-x "$old_bindir/initdb" or die "VOLDIV_OLD_BINDIR=$old_bindir has no initdb";

my $old = PostgreSQL::Test::Cluster->new('old', install_path => dirname($old_bindir));
my $new = PostgreSQL::Test::Cluster->new('new');

# The clusters must agree on checksums, whose default differs between servers.
$_->init(extra => [ '--encoding=UTF8', '--no-locale', '--data-checksums' ]) for $old, $new;

# Recent minor releases, such as 15.20, put this option on every column, and
# earlier ones of any major version, such as 18.6, reject it.
sub marks_columns
{
	return $_[0]->safe_psql('postgres', q{SELECT 1 FROM pg_attribute WHERE attoptions::text LIKE '%pg_attver%' LIMIT 1});
}

$_->start for $old, $new;
plan skip_all => 'the old server marks its columns with pg_attver, which this minor release rejects'
  if marks_columns($old) && !marks_columns($new);
$new->stop;

my $old_server = $old->safe_psql('postgres', 'SHOW server_version_num');
my $old_voldiv = $old->safe_psql('postgres', q{SELECT default_version FROM pg_available_extensions WHERE name = 'voldiv'})
  or die "the server in $old_bindir has no voldiv";
my ($current) = slurp_file('voldiv.control') =~ /^default_version = '(.*)'$/m;
my ($release) = releases();

create_as_released($old, 'released', $release);
is_as_released($old, 'released', 'on the old server');

# Today's functions too, where the old server has them
my $expected;
if ($old_voldiv eq $current)
{
	$old->safe_psql('postgres', 'CREATE EXTENSION voldiv');
	create_uses($old, 'postgres');
	$expected = all_uses($old, 'postgres');
}
$old->stop;

# pg_upgrade writes to its working directory.
my ($new_bindir) = run_command([ 'pg_config', '--bindir' ]);
my @upgrade = (
	'pg_upgrade', '--no-sync',
	'--old-bindir' => $old_bindir,
	'--new-bindir' => $new_bindir,
	'--old-datadir' => abs_path($old->data_dir),
	'--new-datadir' => abs_path($new->data_dir),
	'--old-port' => $old->port,
	'--new-port' => $new->port,
	'--socketdir' => $new->host);
my $top = getcwd;
chdir $new->basedir or die "chdir: $!";
my $is_upgraded = ok(run_log(\@upgrade), 'pg_upgrade');
chdir $top or die "chdir: $!";

if (!$is_upgraded)
{
	diag grep { /error:|FATAL:/i } split /^/, slurp_file($_) for glob $new->data_dir . '/pg_upgrade_output.d/*/log/*.log';
	die 'pg_upgrade failed';
}

$new->start;
cmp_ok($new->safe_psql('postgres', 'SHOW server_version_num'), '>', $old_server, 'the server is a newer one');
$new->safe_psql($_, 'ANALYZE') for qw(postgres released);

is($new->safe_psql('released', q{SELECT extversion FROM pg_extension WHERE extname = 'voldiv'}),
	$release, 'the extension keeps its version');
is_as_released($new, 'released', 'after pg_upgrade');
$new->safe_psql('released', 'ALTER EXTENSION voldiv UPDATE');
is_as_released($new, 'released', 'after pg_upgrade and the update');

SKIP:
{
	skip "the old server has voldiv $old_voldiv, not $current", 1 if !$expected;
	is_deeply(all_uses($new, 'postgres'), $expected, "views of $current after pg_upgrade");
}

done_testing();
