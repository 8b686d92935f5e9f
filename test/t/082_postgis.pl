# PostGIS's types as values, its points as coordinates, and spatial joins.
use strict;
use warnings;

use Neighbors;
use Test::More;

my $node = start_node_with_extension('postgis');

sub query
{
	return $node->safe_psql('postgres', $_[0]);
}

# Four towns of shops.  The coordinates have more digits than GeoJSON keeps.
query(q{
	CREATE TABLE shops AS
	SELECT id, town, x, y, ST_SetSRID(ST_MakePoint(x, y), 4326) AS geometry, ST_MakePoint(x, y)::geography AS geography
	FROM generate_series(1, 120) id, mod(id, 4) town,
	     LATERAL (SELECT 10 * town + id % 7 / 70.0::float8, 45 + id % 5 / 30.0::float8) p(x, y);
	CREATE TABLE districts AS
	SELECT n, ST_MakeEnvelope(10 * (n % 4) - 1, 44, 10 * (n % 4) + n / 100.0, 46, 4326) AS area FROM generate_series(1, 8) n;
	CREATE INDEX ON shops USING gist (geometry);
	ANALYZE shops, districts});

sub picks
{
	return query(qq{SELECT answer -> 'id', gain FROM diverse_topk('SELECT id, $_[0] FROM shops', 8, vol_ball('{$_[1]}', 0.1))});
}

is(picks('geometry::point AS p', 'p'), picks('x, y', 'x,y'), 'a geometry cast to point is its coordinates');
is( query(q{SELECT abs(volume(geometry::point, vol_ball(radius => 0.05)) / ST_Area(ST_Union(ST_Buffer(geometry, 0.05, 128))) - 1) < 1e-4
		FROM shops}),
	't',
	'the volume of discs is the area of their union');

is(picks('geometry AS p', 'p'), picks('x, y', 'x,y'), 'and so is the geometry itself');
is( query(q{SELECT diversity_min(g, 'euclidean') FROM unnest(ARRAY['POINT ZM (0 0 0 7)', 'POINT Z (1 2 2)']::geometry[]) g}), 3, 'z is a coordinate, and m is not');
is(query(qq{SELECT volume(g, vol_ball(unit => true)) FROM unnest(ARRAY['POINT(1 2)', 'POINT EMPTY', NULL]::${_}[]) g}),
	1, "$_: an empty point covers nothing")
  for qw(geometry geography);

foreach my $pair (
	[ '2.35 48.85', '2.36 48.86' ], [ '179.99 -17', '-179.99 -17.01' ], [ '180 10', '-180 10' ],
	[ '0 89.99', '180 89.99' ], [ '10 -90', '-140 -90' ], [ '0 0', '3 4' ])
{
	my ($from, $to) = map { "'POINT($_)'::geography" } @$pair;

	is( query(qq{SELECT abs(diversity_min(g, 'euclidean') - meters) <= 4e-4 * meters + 1e-6
			FROM ST_Distance($from, $to, false) meters, unnest(ARRAY[$from, $to]) g GROUP BY meters}),
		't', "meters on the sphere from $pair->[0] to $pair->[1]");
}
is( query(q{SELECT string_agg(answer ->> 'n', ' ' ORDER BY rank) FROM diverse_topk($$
		SELECT * FROM unnest(ARRAY['POINT(179.999 0)', 'POINT(-179.999 0)', 'POINT(179.9 0)']::geography[]) WITH ORDINALITY p(g, n)$$,
		3, vol_ball('{g}', 1000))}),
	'1 3 2', 'neighbors across the date line compete');

sub error_of_shapes
{
	return ($node->psql('postgres', "SELECT volume(g, 'ball') FROM unnest(ARRAY[$_[0]]::$_[1]\[]) g"))[2];
}
like(error_of_shapes(q{'SRID=4326;POINT(0 0)', 'SRID=3857;POINT(0 0)'}, 'geometry'), qr/SRID 4326 in one row and 3857/, 'SRIDs must agree');
like(error_of_shapes(q{'POINT(0 0)', 'POINT(0 0 0)'}, 'geometry'), qr/2 coordinates in one row and 3/, 'and dimensions');

foreach my $type (qw(geometry geography))
{
	is( query(qq{SELECT volume($type, 'pos'), count(DISTINCT $type) FROM (TABLE shops UNION ALL TABLE shops) s}),
		'120|120', "$type: distinct values");
	is( query(qq{SELECT count(DISTINCT p.town), bool_and(ST_AsBinary(p.$type) = ST_AsBinary(s.$type) AND ST_SRID(p.$type) = 4326)
			FROM diverse_rows(NULL::shops, 'TABLE shops', 4, vol_ball('{x,y}')) p JOIN shops s USING (id)}),
		'4|t',
		"$type: typed rows keep every digit, and the SRID");
	like(error_of_shapes(q{'LINESTRING(0 0, 1 1)'}, $type), qr/not a point\nHINT: .*ST_Centroid/, "$type: a line is refused");
	is(query("SELECT volume(ST_Centroid('LINESTRING(0 0, 1 1)'::$type), vol_ball(unit => true))"), 1, "$type: the hint works");
	pages_continue($node, "SELECT id, $type FROM shops", "vol_gaussian('{$type}', 5000, unit => true)", "$type as points");
	pages_continue($node, "SELECT town, $type FROM shops", "'pos'", $type);
	has_plain_answers($node, "SELECT a.id, b.$type FROM shops a JOIN shops b USING ($type)", "a join on $type");
}

pages_continue($node, 'SELECT area FROM districts', "'pos'", 'polygons');
pages_continue($node, 'SELECT ST_Transform(geometry, 3857) FROM shops', "'pos'", 'projected points');
pages_continue($node, 'SELECT ARRAY[geometry] FROM shops', "'pos'", 'arrays of points');

# Both lines have one bounding box, and are not equal.
is(query(q{SELECT volume(g, 'pos') FROM unnest(ARRAY['LINESTRING(0 0, 1 1)', 'LINESTRING(0 1, 1 0)']::geometry[]) g}),
	2, 'shapes differ by more than their boxes');

has_plain_answers($node, 'SELECT n, id FROM districts JOIN shops ON ST_Contains(area, geometry)', 'points in polygons');
has_plain_answers($node,
	'SELECT a.id, b.id AS other FROM shops a JOIN shops b ON a.town = b.town AND ST_DWithin(a.geography, b.geography, 2000)',
	'neighbors on the sphere');
has_plain_answers($node, q{SELECT id FROM shops ORDER BY geometry <-> 'SRID=4326;POINT(9.9 45.01)' LIMIT 10},
	'the nearest, by GiST', 'SET enable_seqscan = off');

# Two clusters, one of them across the date line: each gets a pick.
foreach my $type ('geometry', 'geography')
{
	my $west = $type eq 'geography' ? -179.9 : 179.8;

	is( $node->safe_psql(
			'postgres', qq{SELECT count(DISTINCT answer -> 'cluster')
			FROM diverse_topk('SELECT cluster, ST_SetSRID(ST_Point(x, 0), 4326)::$type AS p
							   FROM (VALUES (1, 179.9), (1, $west), (2, 10), (2, 10.1)) v(cluster, x)', 2, $_('{p}'))}),
		2, "$_ reads $type") for qw(vol_spread vol_facility);
}

done_testing();
