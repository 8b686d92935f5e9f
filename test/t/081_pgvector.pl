# pgvector's types as points and as values, and its index under a call.
use strict;
use warnings;

use Neighbors;
use Test::More;

my $node = start_node_with_extension('vector');

sub query
{
	return $node->safe_psql('postgres', $_[0]);
}

# Five topics of near-copies.  Half precision holds these coordinates exactly.
query(q{
	CREATE TABLE passages AS
	SELECT id, topic, reals, reals::vector(8) AS vector, reals::halfvec(8) AS halfvec
	FROM generate_series(1, 1000) id, mod(id, 5) topic,
	     LATERAL (SELECT array_agg((i = topic + 1)::integer + id % (ARRAY[7, 11, 13, 17])[i % 4 + 1] / 256.0 ORDER BY i)::real[]
	              FROM generate_series(1, 8) i) r(reals);
	CREATE INDEX by_vector ON passages USING hnsw (vector vector_l2_ops);
	CREATE INDEX by_halfvec ON passages USING hnsw (halfvec halfvec_l2_ops);
	ANALYZE passages});

sub picks
{
	my ($column, $kind) = @_;

	return query(qq{SELECT answer -> 'id', gain FROM diverse_topk('SELECT id, $column FROM passages', 8,
		$kind('{$column}', 0.25, unit => true))});
}

foreach my $type (qw(vector halfvec))
{
	# Two discs, each through the other's center
	is( query(qq{SELECT abs(volume(v, vol_ball(radius => 5)) - 25 * (4 * pi() / 3 + sqrt(3) / 2)) < 1e-9
			FROM unnest(ARRAY['[0,0]', '[3,4]', '[3,4]', NULL]::${type}[]) v}),
		't',
		"$type: the area of two discs");
	is(picks($type, $_), picks('reals', $_), "$type: $_ picks as from an array") for qw(vol_ball vol_gaussian);
	is( query(qq{SELECT count(DISTINCT topic), bool_and($type\::real[] = reals)
			FROM diverse_rows(NULL::passages, 'TABLE passages', 5, vol_gaussian('{$type}', 0.25, unit => true))}),
		'5|t',
		"$type: five typed rows, one of each topic");
	is(query(qq{SELECT volume(v, 'pos'), count(DISTINCT v) FROM unnest(ARRAY['[1,0]', '[1,-0]', '[0,1]']::${type}[]) v}),
		'2|2', "$type: values are equal as the type says");
	pages_continue($node, "SELECT ARRAY[n / 3.0, n * n % 7 / 0.9]::$type AS v FROM generate_series(1, 20) n", "vol_ball()", $type);
	has_plain_answers($node,
		"SELECT a.topic, b.$type FROM passages a JOIN passages b USING ($type) WHERE a.id < 30",
		"a join on $type");

	my (undef, undef, $error) =
	  $node->psql('postgres', "\\set VERBOSITY verbose\nSELECT volume(v, vol_ball()) FROM unnest(ARRAY['[1]', '[1,2]']::${type}[]) v");
	like($error, qr/ERROR:  22\w{3}: /, "$type: unequal dimensions are an error");

	# So long that the table stores them out of line
	is( query(qq{
			CREATE TEMP TABLE long AS
			SELECT array_agg(sin(n % 3 * i) ORDER BY i)::$type AS v FROM generate_series(1, 6) n, generate_series(1, 3072) i GROUP BY n;
			SELECT round(query_volume('TABLE long', vol_ball(unit => true))::numeric, 6)}),
		'3.000000',
		"$type: three far points in 3,072 dimensions");

	# The index is approximate and stops at hnsw.ef_search rows, so a call that
	# went around it would see other answers.
	my $nearest = "SELECT id, topic, $type FROM passages ORDER BY $type <-> \$1 LIMIT 450";
	my $question = '[1,0.9,0.8,0,0,0,0,0]';
	my $literal = $nearest =~ s/\$1/'$question'/r;
	my $indexed = 'SET enable_seqscan = off';

	is(query("$indexed; SELECT count(*) < 450 FROM ($literal) q"), 't', "$type: the index stops early");
	has_plain_answers($node, $literal, "$type by HNSW", $indexed);
	has_plain_answers($node, $literal, "$type by a wider HNSW search", "$indexed; SET hnsw.ef_search = 500");
	is( query(qq{$indexed; SET hnsw.ef_search = 500; BEGIN;
			SELECT count(DISTINCT answer -> 'topic') FROM diverse_topk('$nearest', 3,
				vol_gaussian('{$type}', 0.25, unit => true), params => ARRAY['$question']);
			SELECT pg_stat_get_xact_numscans('by_$type'::regclass), pg_stat_get_xact_numscans('passages'::regclass);
			COMMIT}),
		"3\n1|0",
		"$type: one index scan for a parameter, re-ranked to three topics");
}

# A search stops once its picks are proven, unless its order is approximate.
query(q{CREATE INDEX by_angle ON passages USING hnsw (vector vector_cosine_ops)});
SKIP:
{
	skip 'iterative scans need pgvector 0.8', 4
	  if query(q{SELECT string_to_array(extversion, '.')::int[] < '{0,8}' FROM pg_extension WHERE extname = 'vector'}) eq 't';

	foreach my $case ([ 'strict_order', 't' ], [ 'relaxed_order', 'f' ])
	{
		my ($order, $stops) = @$case;
		my $settings = "SET enable_seqscan = off; SET enable_sort = off; SET hnsw.iterative_scan = $order";
		my $arguments = q{$$SELECT id, topic, greatest(0, 1 - (vector <=> $1)) AS score FROM passages ORDER BY vector <=> $1$$,
			3, vol_pos('{topic}') + 10 * vol_score('score'), ARRAY['[1,0.2,0.1,0,0,0,0,0]']};
		my ($picks, $nread) = ("SELECT * FROM diverse_topk($arguments)",
			"SELECT value FROM diverse_explain($arguments) WHERE item = 'rows_read'");

		is(query("$settings; $picks"), query("$settings; SET voldiv.read_all = on; $picks"), "$order: the picks of reading all");
		is(query("$settings; $nread") < query("$settings; SET voldiv.read_all = on; $nread") ? 't' : 'f', $stops, "$order: stops early");
	}
}

query(q{ALTER TABLE passages ADD sparsevec sparsevec; UPDATE passages SET sparsevec = vector});
is(picks('sparsevec', $_), picks('reals', $_), "sparsevec: $_ picks as from an array") for qw(vol_ball vol_gaussian);
is(query(q{SELECT diversity_min(v, 'euclidean') FROM unnest(ARRAY['{1:3,30000:4}/30000', '{}/30000']::sparsevec[]) v}),
	5, 'sparsevec: what it leaves out is 0');
like(
	($node->psql('postgres', q{SELECT volume('{1:1}/1000000000'::sparsevec, 'ball')}))[2],
	qr/at most 65536 coordinates, not 1000000000/,
	'sparsevec: too many dimensions are an error');
pages_continue($node, 'SELECT id, sparsevec FROM passages', "vol_gaussian('{sparsevec}', 0.25, unit => true)", 'sparsevec');
is(query(q{SELECT diversity_min(binary_quantize(v), 'euclidean') FROM unnest(ARRAY['[1,1,-1,1,1]', '[-1,-1,1,1,-1]']::vector[]) v}),
	2, 'a quantized vector is a point');

query('CREATE SCHEMA elsewhere; ALTER EXTENSION vector SET SCHEMA elsewhere');
is(picks($_, 'vol_ball'), picks('reals', 'vol_ball'), "$_ need not be on the search_path") for qw(vector sparsevec);

done_testing();
