# Usage: perl scripts/check-meta.pl VERSION MAJOR...
# Check that META.json has what PGXN requires, and states this version and the
# range of these servers, and that CHANGELOG.md starts with this version.

use strict;
use warnings;
use JSON::PP;

sub slurp
{
	my ($path) = @_;

	open my $file, '<', $path or die "$path: $!\n";
	local $/;
	return <$file>;
}

my ($version, @majors) = @ARGV;
my $meta = decode_json(slurp('META.json'));

for (qw(name abstract version maintainer license provides meta-spec))
{
	$meta->{$_} or die "META.json: \"$_\" is missing\n";
}

my $extension = $meta->{provides}{voldiv};
for ($meta->{version}, $extension->{version})
{
	$_ eq $version or die "META.json: version $_, but voldiv.control has $version\n";
}
for (@$extension{qw(file docfile)})
{
	-f or die "META.json: there is no file $_\n";
}

my $range = sprintf '>= %d.0.0, < %d.0.0', $majors[0], $majors[-1] + 1;
$meta->{prereqs}{runtime}{requires}{PostgreSQL} eq $range
  or die "META.json: the Makefile supports PostgreSQL \"$range\"\n";

my ($newest) = slurp('CHANGELOG.md') =~ /^## (\S+)/m;
$newest eq $version or die "CHANGELOG.md: starts with $newest, but voldiv.control has $version\n";
