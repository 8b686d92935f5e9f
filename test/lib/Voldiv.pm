# What the TAP tests share: a server with voldiv, and the real data sets.
package Voldiv;

use strict;
use warnings;

use Exporter 'import';
use PostgreSQL::Test::Cluster;
use Test::More;

our @EXPORT = qw(start_node start_node_with_data);

sub start_node
{
	my ($name, %init) = @_;
	my $node = PostgreSQL::Test::Cluster->new($name);

	$node->init(extra => [ '--encoding=UTF8', '--no-locale' ], %init);
	$node->append_conf('postgresql.conf', "jit = off\nlog_statement = none");
	$node->start;
	$node->safe_psql('postgres', 'CREATE EXTENSION voldiv');
	return $node;
}

# Skips the whole test where the data sets are absent.
sub start_node_with_data
{
	my @schemas = @_;
	my $data = $ENV{VOLDIV_DATA};

	plan skip_all => "no real data sets (@schemas); see docs/development.md"
	  if !$data || grep { !-e "$data/$_/load.sql" } @schemas;

	my $node = start_node('data');
	$node->safe_psql('postgres', "\\cd '$data/$_'\n\\i load.sql") for @schemas;
	return $node;
}

1;
