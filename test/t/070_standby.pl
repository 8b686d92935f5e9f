# Every function on a hot standby, where nothing may be written.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use Test::More;
use Voldiv;

my $primary = start_node('primary', allows_streaming => 1);
$primary->backup('backup');

my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'backup', has_streaming => 1);
$standby->start;

create_uses($primary, 'postgres');
$primary->safe_psql(
	'postgres',
	q{CREATE TABLE notes AS SELECT n % 10 AS k, repeat(md5(n::text), 20) AS note FROM generate_series(1, 5000) n;
	ANALYZE notes});
$primary->wait_for_catchup($standby);

is($standby->safe_psql('postgres', 'SELECT pg_is_in_recovery()'), 't', 'the standby is in recovery');
is($standby->safe_psql('postgres', 'TABLE unused'), '', 'every function is used');

my $expected = all_uses($primary, 'postgres');
is(scalar(grep { $_ eq '' } values %$expected), 0, 'every use has a result');
is_deeply(all_uses($standby, 'postgres'), $expected, 'the results are those of the primary');

is( $standby->safe_psql(
		'postgres', q{SELECT string_agg(value, ' ')
			FROM diverse_explain('SELECT a.k, b.k, c.k FROM notes a JOIN notes b USING (k) JOIN notes c USING (k)', 4)
			WHERE item IN ('strategy', 'volume')}),
	'join 12',
	'auto gives up a large join for the join path');

my ($picks, $log);
$standby->psql(
	'postgres', q{SET voldiv.max_memory = '1MB'; SET voldiv.read_all = on; SET log_temp_files = 0; SET client_min_messages = log;
		SELECT count(DISTINCT k) FROM diverse_rows(NULL::notes, 'TABLE notes', 10, vol_pos('{k}'))},
	stdout => \$picks,
	stderr => \$log);
like($log, qr/temporary file/, 'rows spill');
is($picks, 10, 'and are read back');

$primary->safe_psql('postgres', 'DELETE FROM legs WHERE id > 20');
$primary->wait_for_catchup($standby);
my $changed = all_uses($standby, 'postgres');
isnt($changed->{query_volume}, $expected->{query_volume}, 'a replayed change shows');
is_deeply($changed, all_uses($primary, 'postgres'), 'as on the primary');

done_testing();
