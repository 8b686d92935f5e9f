# Usage: perl scripts/check-meta.pl VERSION
# Check that META.json has what PGXN requires, and describes this version.

use strict;
use warnings;
use JSON::PP;

my ($version) = @ARGV;
open my $file, '<', 'META.json' or die "META.json: $!\n";
my $meta = decode_json(do { local $/; <$file> });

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
