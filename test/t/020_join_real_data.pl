# The join path and provenance on real data, against plain SQL.
use strict;
use warnings;

use Test::More;
use Voldiv;

my $node = start_node_with_data(qw(chinook openflights snap));

sub answer
{
	return $node->safe_psql('postgres', "SET search_path = public, chinook, openflights, snap; $_[0]");
}

# Each pick must cover as many new rows as any answer could at that point.
my $from = q{FROM artist JOIN album USING (artist_id) JOIN track USING (album_id)
	JOIN genre USING (genre_id) JOIN invoice_line USING (track_id)};
foreach my $columns ('artist_id, album_id', 'artist.name AS artist, genre.name AS genre')
{
	my $query = "SELECT $columns $from";

	answer(
		qq{DROP TABLE IF EXISTS derives;
		CREATE TABLE derives AS
		SELECT DISTINCT to_jsonb(q) - 'rows' AS answer, unnest(rows) AS row
		FROM (SELECT $columns, ARRAY['artist' || artist.ctid, 'album' || album.ctid, 'track' || track.ctid,
			'genre' || genre.ctid, 'invoice_line' || invoice_line.ctid] AS rows $from) q});
	is( answer(
			qq{SELECT count(*) FROM derives FULL JOIN
				(SELECT answer, source::text || row_id AS row FROM answer_provenance('$query')) p
				USING (answer, row) WHERE derives.row IS NULL OR p.row IS NULL}),
		0,
		"answer_provenance of $columns");

	foreach my $strategy (qw(scan join))
	{
		is( answer(
				qq{WITH picks AS (
					SELECT * FROM diverse_topk('$query', 12, 'provenance', options => '{"strategy": "$strategy"}')
				), covered AS (SELECT row, min(rank) AS since FROM picks JOIN derives USING (answer) GROUP BY row)
				SELECT count(*) FROM picks
				WHERE gain = (SELECT count(*) FROM covered WHERE since = rank)
				  AND gain = (SELECT count(*) FROM derives LEFT JOIN covered USING (row)
							  WHERE since IS NULL OR since >= rank GROUP BY answer ORDER BY 1 DESC LIMIT 1)}),
			12,
			"greedy on $columns by $strategy");
	}
}

my $trips = q{SELECT a.id, a.dst, b.id, b.dst, c.id FROM routes a
	JOIN routes b ON b.src = a.dst JOIN routes c ON c.src = b.dst};
is( answer("SELECT value FROM diverse_explain('$trips', 1) WHERE item = 'answers'"),
	answer(
		q{SELECT sum(arriving.n * leaving.n) FROM routes
		JOIN (SELECT dst AS src, count(*) AS n FROM routes GROUP BY 1) arriving USING (src)
		JOIN (SELECT src AS dst, count(*) AS n FROM routes GROUP BY 1) leaving USING (dst)}),
	'the number of trips with three legs');
is( answer(
		qq{SELECT count(*) FROM diverse_topk('$trips WHERE c.dst <> a.src', 200)
		JOIN routes a ON a.id = (answer -> 'id')::int JOIN routes b ON b.id = (answer -> 'id_2')::int
		JOIN routes c ON c.id = (answer -> 'id_3')::int
		WHERE b.src = a.dst AND c.src = b.dst AND c.dst <> a.src AND gain = 5}),
	200,
	'picked trips are trips');

my $triangles = q{FROM wiki_vote a JOIN wiki_vote b ON b.src = a.dst
	JOIN wiki_vote c ON c.src = b.dst AND c.dst = a.src};
is( answer(
		qq{SELECT string_agg(value, ' ') FROM diverse_explain('SELECT a.src, b.src, c.src $triangles', 1)
		WHERE item IN ('answers', 'width')}),
	answer("SELECT count(*) || ' 1.5' $triangles"),
	'the number of triangles');

done_testing();
