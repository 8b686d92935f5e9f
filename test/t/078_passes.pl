# All passes over a query, and all pages, meet the same rows in the same order.
use strict;
use warnings;

use Test::More;
use Voldiv;

# The table is large beside the buffers, so scans of it would be synchronized.
my $node = start_node('main', settings => "shared_buffers = 2MB\nmax_parallel_workers_per_gather = 0\nvoldiv.max_memory = 8MB");

# The rare value at the end changes the first pick, and so takes a second pass.
$node->safe_psql(
	'postgres', q{
	CREATE FUNCTION gate() RETURNS boolean STABLE COST 1 LANGUAGE plpgsql AS
		'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN true; END';
	CREATE TABLE t AS
	SELECT n, n % 5 AS line, CASE n WHEN 29999 THEN 0 END AS rare, repeat('x', 200) AS pad FROM generate_series(1, 30000) n;
	ANALYZE t});

my $call = q{('SELECT * FROM t WHERE n <> 20000 OR gate() OR n > rare', 7, vol_pos('{line,rare}'))};
my $picks = "SELECT string_agg(answer ->> 'n', ' ' ORDER BY rank) FROM diverse_topk$call";
my $expected = '29999 1 2 3 5 4 6';

is($node->safe_psql('postgres', "SELECT value FROM diverse_explain$call WHERE item = 'rows_read'"), 60000, 'two passes');
is($node->safe_psql('postgres', $picks), $expected, 'ties go to the first row');

$node->safe_psql('postgres', 'SELECT FROM t OFFSET 15000 LIMIT 1');
cmp_ok($node->safe_psql('postgres', 'SELECT n FROM t LIMIT 1'), '>', 1, 'a plain scan starts where another stopped');
is($node->safe_psql('postgres', $picks), $expected, 'ours does not');

my $reader = $node->background_psql('postgres');
my $writer = $node->background_psql('postgres');

$writer->query_safe('SELECT pg_advisory_lock(1)');
$reader->query_until(qr/started/, "\\echo started\n$picks \\gset\n");
$node->poll_query_until('postgres', 'SELECT count(*) = 1 FROM pg_locks WHERE NOT granted')
  or die 'the reader never came to the gate';
$writer->query_safe('UPDATE t SET rare = n WHERE n % 1000 = 1; DELETE FROM t WHERE n = 2; SELECT pg_advisory_unlock(1)');
is($reader->query_safe('\echo :string_agg'), $expected, 'what is committed in the first pass shows in neither');
isnt($node->safe_psql('postgres', $picks), $expected, 'though it changes the next call');
$reader->quit;
$writer->quit;

done_testing();
