#!/usr/bin/env perl
# Check what keeps src/ readable: the order of its folders, their size, that no
# modules need each other, that no type name is used twice, that only kinds/
# names a kind, and the width of comments, which clang-format leaves alone.

use strict;
use warnings;

use File::Find;
use Text::Tabs;

# A folder includes only itself and those before it.
my @folders = qw(
  core core/types core/lookup core/rows
  query/inspect query/edit query query/facts
  measure/term measure/points measure/geometry
  measure/kinds measure/kinds/auto measure/kinds/facility measure/kinds/spread measure measure/distance
  select/source select/request select select/reading select/bound select/search
  join/flatten join/plan join/read join/project join/search join join/report
  api api/call api/functions api/aggregates);
my %rank = map { $folders[$_] => $_ } 0 .. $#folders;

my $max_modules = 13;
my $max_width = 80;
$Text::Tabs::tabstop = 4;

my (%needs, %modules_in, %type_defined_in);
my $failed = 0;

sub complain
{
	print STDERR "@_\n";
	$failed = 1;
	return;
}

sub folder_of
{
	return $_[0] =~ s{/[^/]*$}{}r;
}

sub check_include
{
	my ($place, $module, $header) = @_;
	my $other = $header =~ s/\.h$//r;
	my ($own, $theirs) = (folder_of($module), folder_of($other));

	complain("$place: name $header by its path below src/") if $header =~ m{\.\.|^src/};
	return if !-e "src/$header" || $other eq $module;
	complain("$place: $own/ may not include $header")
	  if ($rank{$theirs} // 0) > ($rank{$own} // @folders);
	$needs{$module}{$other} = 1;
	return;
}

sub check_line
{
	my ($place, $module, $line) = @_;

	check_include($place, $module, $1) if $line =~ /^#\s*include\s+"(.*)"/;
	complain("$place: wrap this comment at $max_width columns")
	  if $line =~ m{/\*|^\s*\*\s} && length(expand($line)) > $max_width;
	complain("$place: go by what struct Kind declares, not by $1")
	  if $line =~ /&(\w+_kind)\b/ && $module !~ m{^measure/kinds/};
	if ($line =~ /^(?:typedef )?(?:struct|enum|union) ([A-Z]\w*)$/)
	{
		complain("$place: type $1 is also defined at $type_defined_in{$1}")
		  if $type_defined_in{$1};
		$type_defined_in{$1} = $place;
	}
	return;
}

sub check_file
{
	my ($path) = @_;
	my ($module) = $path =~ m{^src/(.*)\.[ch]$} or return;
	my $folder = folder_of($module);

	complain("$path: give $folder/ a place in $0") if !exists $rank{$folder};
	$modules_in{$folder}{$module} = 1;

	open my $file, '<', $path or die "$path: $!";
	while (my $line = <$file>)
	{
		chomp $line;
		check_line("$path:$.", $module, $line);
	}
	close $file;
	return;
}

# Depth first; @path leads to $module.
my %explored;

sub check_circles
{
	my ($module, @path) = @_;

	if (grep { $_ eq $module } @path)
	{
		shift @path while $path[0] ne $module;
		return complain('these need each other:', join ' -> ', @path, $module);
	}
	return if $explored{$module}++;
	check_circles($_, @path, $module) for sort keys %{ $needs{$module} // {} };
	return;
}

find({ wanted => sub { check_file($_) }, no_chdir => 1 }, 'src');
check_circles($_) for sort keys %needs;
for my $folder (sort keys %modules_in)
{
	complain("src/$folder/: split it, as it has more than $max_modules modules")
	  if keys %{ $modules_in{$folder} } > $max_modules;
}
exit $failed;
