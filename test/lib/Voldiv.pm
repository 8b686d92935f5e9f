# What the TAP tests share: a server with voldiv, the real data sets, and a
# call of every function.
package Voldiv;

use strict;
use warnings;

use Exporter 'import';
use PostgreSQL::Test::Cluster;
use Test::More;

our @EXPORT = qw(start_node start_node_with_data create_uses all_uses);

# Takes "settings", as lines of postgresql.conf, and the arguments of init().
sub start_node
{
	my ($name, %init) = @_;
	my $node = PostgreSQL::Test::Cluster->new($name);
	my $settings = delete $init{settings} // '';

	$node->init(extra => [ '--encoding=UTF8', '--no-locale' ], %init);
	$node->append_conf('postgresql.conf', "log_statement = none\n$settings");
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

sub create_uses
{
	my ($node, $database) = @_;

	$node->safe_psql($database, "\\encoding UTF8\n\\i test/sql/every_function.sql");
	return;
}

# The result of each view that create_uses() made, by name.
sub all_uses
{
	my ($node, $database, $setup) = @_;
	my $rows = $node->safe_psql($database,
		"\\encoding UTF8\n" . ($setup // '') . ";SELECT name, replace(result, E'\\n', '') FROM all_uses()");

	return { map { split /\|/, $_, 2 } split /\n/, $rows };
}

1;
