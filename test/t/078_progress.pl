# The option progress reports from every long phase, about once a second.
use strict;
use warnings;

use Test::More;
use Voldiv;

my $node = start_node('main');
$node->safe_psql(
	'postgres', q{
	SELECT setseed(0.5);
	CREATE TABLE edges AS
	SELECT id, floor(random() * 100)::integer AS src, floor(random() * 100)::integer AS dst FROM generate_series(1, 5000) id;
	CREATE TABLE sets AS
	SELECT ARRAY(SELECT floor(random() * 1000)::integer FROM generate_series(1, 20) WHERE id > 0) AS items
	FROM generate_series(1, 1000) id;
	ANALYZE});

# The notices of a call that is cancelled after that many milliseconds.
sub notices
{
	my ($call, $timeout) = @_;
	my (undef, undef, $error) = $node->psql('postgres', "SET statement_timeout = $timeout; SELECT * FROM $call");

	return $error =~ /NOTICE: +(.*)/g;
}

my $slow = q{'SELECT n, pg_sleep(0.05)::text FROM generate_series(1, 50) n'};
my @reading = notices(qq{diverse_topk($slow, 1, options => '{"progress": true}')}, 0);
like($reading[0], qr/^reading: rows read \d+, picks 0, volume 0, upper bound unknown$/, 'reading');
my ($nread) = $reading[0] =~ /(\d+)/;
cmp_ok($nread, '<=', 21, 'a notice comes after a second');
cmp_ok(scalar @reading, '<', 10, 'and not for every row');
is(scalar(() = notices(qq{diverse_topk($slow, 1, options => '{"progress": false}')}, 1300)), 0, 'none unless asked');

foreach my $case ([ 'local search', '"search": "improve", "effort": 1e6' ],
	[ 'exact search', '"search": "exact", "effort": 0' ])
{
	my ($phase, $options) = @$case;
	my $last = (notices(qq{diverse_topk('TABLE sets', 50, 'set', options => '{"progress": true, $options}')}, 2500))[-1];
	my ($volume, $bound) = $last =~ /^$phase: rows read 1000, picks 50, volume (\d+), upper bound (\d+)$/;

	ok($volume && $volume < $bound && $bound <= 1000, $phase) or diag $last;
}

my $none = 'SELECT a.id, b.id, c.id, d.id, e.id FROM edges a JOIN edges b ON b.src = a.dst JOIN edges c ON c.src = b.dst
	JOIN edges d ON d.src = c.dst JOIN edges e ON e.src = d.dst WHERE a.id + b.id + c.id + d.id + e.id < 0';
like((notices(qq{diverse_topk('$none', 1, options => '{"progress": true, "strategy": "join"}')}, 2500))[-1],
	qr/^picking: rows read \d+, picks 0,/, 'one long search of a join');

done_testing();
