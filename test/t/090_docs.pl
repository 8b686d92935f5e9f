# Every SQL example of the README and the manual runs, a page at a time, and
# every query among them returns rows.  Links between the pages lead somewhere.
use strict;
use warnings;

use File::Basename;
use PostgreSQL::Test::Utils;
use Test::More;
use Voldiv;

my $node = start_node('docs');
$node->safe_psql('postgres', 'CREATE DATABASE shop');
$node->safe_psql('shop', slurp_file('demo/catalogue.sql'));

sub anchors
{
	my @headings = slurp_file($_[0]) =~ /^#+ (.*)$/mg;
	return map { lc(s/[^\w -]//gr =~ tr/ /-/r) } @headings;
}

foreach my $page ('README.md', glob 'docs/*.md')
{
	my $text = slurp_file($page);
	my @examples = $text =~ /^```sql\n(.*?)^```$/msg;

	foreach my $link ($text =~ /\]\((?!https?:)([^)]+)\)/g)
	{
		my ($file, $anchor) = split /#/, $link;

		$file = $file ? dirname($page) . "/$file" : $page;
		ok(-e $file && (!$anchor || grep { $_ eq $anchor } anchors($file)),
			"$page links to $link");
	}
	next if !@examples;

	$node->safe_psql('postgres',
		'DROP DATABASE IF EXISTS page; CREATE DATABASE page TEMPLATE shop');
	unshift @examples, 'CREATE EXTENSION voldiv;'
	  if $examples[0] !~ /CREATE EXTENSION .*voldiv/;

	my ($status, $output, $errors) =
	  $node->psql('page', join("\n", '\pset tuples_only off', @examples));
	is($errors, '', "$page runs");
	like($output, qr/^\([1-9]\d* rows?\)$/m, "$page returns rows");
	unlike($output, qr/^\(0 rows\)$/m, "$page has no empty result");
}

done_testing();
