# What the tests of voldiv beside other extensions share.
package Neighbors;

use strict;
use warnings;

use Exporter 'import';
use Test::More;
use Voldiv;

our @EXPORT = qw(start_node_with_extension has_plain_answers pages_continue);

# Skips the whole test where the server does not offer it.
sub start_node_with_extension
{
	my ($extension) = @_;
	my $node = start_node($extension);

	plan skip_all => "this server has no extension \"$extension\""
	  if !$node->safe_psql('postgres', "SELECT name FROM pg_available_extensions WHERE name = '$extension'");
	$node->safe_psql('postgres', "CREATE EXTENSION $extension");
	return $node;
}

# Asked for more than there are, each strategy returns the query's distinct rows.
sub has_plain_answers
{
	my ($node, $query, $name, $setup) = @_;
	my $sorted = sub { $node->safe_psql('postgres', ($setup // '') . "; $_[0] ORDER BY 1") };
	my $plain = $sorted->("SELECT to_jsonb(q) FROM (SELECT DISTINCT * FROM ($query) q) q");

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	isnt($plain, '', "$name: the plain query has rows");
	is($sorted->(qq{SELECT answer FROM diverse_topk(\$q\$$query\$q\$, 100000, options => '{"strategy": "$_"}')}),
		$plain, "$name: its rows, by $_")
	  for @{ $query =~ /\bLIMIT\b/ ? [qw(auto scan)] : [qw(auto scan join)] };
	return;
}

# Given the first three picks as JSON, a call returns the next three.
sub pages_continue
{
	my ($node, $query, $assignment, $name) = @_;
	my $call = sub { "diverse_topk(\$q\$$query\$q\$, $_[0], $assignment, given => $_[1])" };
	my $first = '(SELECT jsonb_agg(answer ORDER BY rank) FROM ' . $call->(3, 'NULL') . ')';
	my $picks = 'SELECT round(volume::numeric, 6), answer FROM';

	local $Test::Builder::Level = $Test::Builder::Level + 1;
	is( $node->safe_psql('postgres', "$picks " . $call->(3, $first)),
		$node->safe_psql('postgres', "$picks " . $call->(6, 'NULL') . ' WHERE rank > 3') || 'a second page',
		"$name: pages continue");
	return;
}

1;
