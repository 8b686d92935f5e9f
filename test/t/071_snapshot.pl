# A call reads all its tables on one snapshot, whatever others commit meanwhile.
use strict;
use warnings;

use Test::More;
use Voldiv;

my $node = start_node('main');

# Every table is filtered by gate(), so the call stops at the first row of the
# first table that it reads.  Notes are toasted, and so are fetched last of all.
$node->safe_psql(
	'postgres', q{
	CREATE FUNCTION gate(integer) RETURNS boolean STABLE LANGUAGE plpgsql AS
		'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN true; END';
	CREATE TABLE a (k integer, v integer, note text);
	ALTER TABLE a ALTER note SET STORAGE external;
	CREATE TABLE b (k integer, v integer);
	CREATE TABLE c (k integer, v integer) PARTITION BY HASH (v);
	CREATE TABLE c0 PARTITION OF c FOR VALUES WITH (MODULUS 2, REMAINDER 0);
	CREATE TABLE c1 PARTITION OF c FOR VALUES WITH (MODULUS 2, REMAINDER 1);
	CREATE SEQUENCE versions;
	CREATE PROCEDURE refill(version bigint DEFAULT nextval('versions')) LANGUAGE sql AS $$
		DELETE FROM a; DELETE FROM b; DELETE FROM c;
		INSERT INTO a SELECT version, 100 * version + n, repeat(md5(version::text), 100) FROM generate_series(1, 20 + version) n;
		INSERT INTO b SELECT k, v FROM a;
		INSERT INTO c SELECT k, v FROM a;
	$$;
	CALL refill();
	ANALYZE});

my $query = q{$q$SELECT a.v, b.v, c.v, note FROM a JOIN b USING (k) JOIN c USING (k)
	WHERE gate(a.v) AND gate(b.v) AND gate(c.v)$q$};
my $narrow = $query =~ s/, note//r;
my $assignment = q{vol_pos('{v,v_2,v_3}')};
my %calls = (
	'auto' => "diverse_topk($query, 5, $assignment)",
	'join' => qq{diverse_topk($query, 5, $assignment, options => '{"strategy": "join"}')},
	'scan' => qq{diverse_topk($query, 5, $assignment, options => '{"strategy": "scan"}')},
	'provenance' => qq{diverse_topk($narrow, 5, 'provenance', options => '{"strategy": "join"}')},
	'query_volume' => "query_volume($narrow)",
	'answer_provenance' => 'answer_provenance(' . ($narrow =~ s/, b\.v, c\.v//r) . ')',
	'diverse_annotations' => "diverse_annotations($narrow)");

is($node->safe_psql('postgres', "SELECT value FROM diverse_explain($narrow, 1) WHERE item = 'strategy'"),
	'join', 'auto first tries the plain query, and then reads the tables again');

my $reader = $node->background_psql('postgres');
my $writer = $node->background_psql('postgres');

sub wait_for_waiters
{
	my ($count) = @_;

	$node->poll_query_until('postgres', "SELECT count(*) = $count FROM pg_locks WHERE NOT granted")
	  or die "$count sessions never came to wait";
	return;
}

# Leaves the reader at the gate, and its result to come in the variable "digest".
sub start_reading
{
	my ($digest) = @_;

	$writer->query_safe('SELECT pg_advisory_lock(1)');
	$reader->query_until(qr/started/, "\\echo started\n$digest \\gset\n");
	wait_for_waiters(1);
	return;
}

sub finish_reading
{
	$writer->query_safe('SELECT pg_advisory_unlock(1)');
	return $reader->query_safe(q{SELECT :'digest'});
}

foreach my $name (sort keys %calls)
{
	my $digest = "SELECT count(*) || md5(string_agg(r::text, '' ORDER BY r::text)) AS digest FROM $calls{$name} r";
	my $before = $writer->query_safe($digest);

	start_reading($digest);
	$writer->query_safe('CALL refill(); VACUUM (TRUNCATE false) a, b, c');
	is(finish_reading(), $before, "$name sees no part of a concurrent commit");
	isnt($reader->query_safe($digest), $before, "$name sees it the next time");
}

# TRUNCATE ignores snapshots, so tables that are yet to be read must be locked.
foreach my $name (qw(auto join))
{
	start_reading("SELECT count(*) AS digest FROM $calls{$name}");
	foreach my $table (qw(a b c0 c1))
	{
		my (undef, undef, $error) = $node->psql('postgres', "BEGIN; LOCK $table NOWAIT");

		like($error, qr/could not obtain lock/, "$name has locked $table before it reads a row");
	}
	is(finish_reading(), 5, "$name goes on");
}

# The plain query's plan leaves part2 out.  The join path reads it, since it
# carries no filter over to a key of another type.
$node->safe_psql(
	'postgres', q{CREATE TABLE ones AS SELECT 1::bigint AS k, n AS v FROM generate_series(1, 500) n;
	CREATE TABLE parts (k integer, v integer) PARTITION BY LIST (k);
	CREATE TABLE part1 PARTITION OF parts FOR VALUES IN (1);
	CREATE TABLE part2 PARTITION OF parts FOR VALUES IN (2);
	INSERT INTO parts SELECT 1 + n % 2, n FROM generate_series(1, 1000) n;
	ANALYZE ones, parts});
is( $node->safe_psql(
		'postgres', q{BEGIN;
		SELECT value FROM diverse_explain('SELECT * FROM ones JOIN parts USING (k) WHERE ones.k = 1', 1) WHERE item = 'strategy';
		SELECT pg_stat_get_xact_numscans('part2'::regclass) > 0, EXISTS (SELECT FROM pg_locks WHERE relation = 'part2'::regclass)}),
	"join\nt|t",
	'it is read under a lock');

# A call that waits for a lock sees what a plain statement sees after the wait.
$node->safe_psql(
	'postgres', q{CREATE TABLE live AS SELECT generate_series(1, 3) AS id;
	CREATE TABLE sliced (id integer) PARTITION BY LIST (id);
	CREATE TABLE slice PARTITION OF sliced DEFAULT;
	CREATE TABLE own (id integer)});

sub read_during
{
	my ($change, $statement) = @_;

	$writer->query_safe("BEGIN; $change");
	$reader->query_until(qr/started/, "\\echo started\n$statement \\gset\n");
	wait_for_waiters(1);
	$writer->query_safe('COMMIT');
	return $reader->query_safe(q{SELECT :'digest'});
}

foreach my $case (
	[ 'a rewrite', 'ALTER TABLE live ALTER id TYPE bigint', 'live', 3 ],
	[ 'a reload', 'TRUNCATE live; INSERT INTO live VALUES (7), (8)', 'live', 2 ],
	[ 'a write under a lock', 'LOCK live; INSERT INTO live VALUES (9)', 'live', 3 ],
	[ 'a reload of a partition', 'TRUNCATE slice; INSERT INTO slice VALUES (1), (2)', 'sliced', 2 ])
{
	my ($name, $change, $table, $count) = @$case;

	is(read_during($change, "SELECT count(*) AS digest FROM diverse_topk('TABLE $table', 9)"),
		$count, "a call sees $name that it waited for");
}

is( read_during(
		'LOCK live',
		q{WITH written AS (INSERT INTO own VALUES (1) RETURNING id)
		SELECT query_volume('SELECT id FROM own UNION SELECT id FROM live', id * vol_pos()) AS digest FROM written}),
	3,
	'but not what its own statement has written');

$reader->query_safe('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
is(read_during('LOCK live; INSERT INTO live VALUES (10)', q{SELECT query_volume('TABLE live') AS digest}),
	3, 'under REPEATABLE READ it keeps the snapshot of its transaction');
$reader->query_safe('COMMIT');

# Here the statement is held up before the call, which itself waits for nothing.
foreach my $case (
	[ 'a later write does not show', 'INSERT INTO live VALUES (11)', 4 ],
	[ 'nor does one with a GRANT', 'INSERT INTO live VALUES (12); GRANT SELECT ON live TO PUBLIC', 5 ],
	[ 'a later rewrite does not empty the table', 'ALTER TABLE live ALTER id TYPE integer', 6 ])
{
	my ($name, $change, $count) = @$case;

	start_reading(q{SELECT query_volume(CASE WHEN gate(n) THEN 'TABLE live' END) AS digest FROM generate_series(1, 1) n});
	$writer->query_safe($change);
	is(finish_reading(), $count, $name);
}

$reader->quit;
$writer->quit;
done_testing();
