# Every SQL example of the README and the manual runs, a page at a time, and
# every query among them returns rows.  Links between the pages lead somewhere.
#
# A "text" block right after an "sql" block is what psql must print for it: the
# usual tables, whose row counts may be left out, or the bare values if the
# block has no table header.  Where one differs, the page is written to
# results/pages/ with the real output.  An empty block is filled in there too.
#
# An example below the line "<!-- needs: vector -->" is skipped on a server
# that does not offer that extension, or below "vector>=0.8" that version.  It
# creates the extension itself.
use strict;
use warnings;
use version;

use File::Basename;
use File::Path 'make_path';
use PostgreSQL::Test::Utils;
use Test::More;
use Voldiv;

my $node = start_node('docs');
$node->safe_psql('postgres', 'CREATE DATABASE shop');
$node->safe_psql('shop', slurp_file('demo/catalogue.sql'));

my %version_of = split /[|\n]/, $node->safe_psql('postgres', 'SELECT name, default_version FROM pg_available_extensions');

sub is_offered
{
	my ($name, $least) = split />=/, $_[0];

	return exists $version_of{$name} && (!$least || version->parse("v$version_of{$name}") >= version->parse("v$least"));
}

sub anchors
{
	my @headings = slurp_file($_[0]) =~ /^#+ (.*)$/mg;
	return map { lc(s/[^\w -]//gr =~ tr/ /-/r) } @headings;
}

sub check_links
{
	my ($page, $text) = @_;

	foreach my $link ($text =~ /\]\((?!https?:)([^)]+)\)/g)
	{
		my ($file, $anchor) = split /#/, $link;

		$file = $file ? dirname($page) . "/$file" : $page;
		ok(-e $file && (!$anchor || grep { $_ eq $anchor } anchors($file)), "$page links to $link");
	}
	return;
}

# Those that this server can run, each with its "sql" and its "place", and any
# output that the page has "shown" for it at "offset".
sub examples
{
	my ($page, $text) = @_;
	my @examples;

	while ($text =~ /^(?:<!--\ needs:\ ([^\n]+?)\ -->\n+)? ```sql\n (.*?) ^```$ (?:\n+ ```text\n (.*?) ^```$)?/msgx)
	{
		my ($needs, $sql, $shown, $start, $offset) = ($1 // '', $2, $3, $-[2], $-[3]);
		my $place = "$page:" . (substr($text, 0, $start) =~ tr/\n//);
		my @missing = grep { !is_offered($_) } split /[, ]+/, $needs;

	  SKIP:
		{
			skip "$place needs the extension @missing", 1 if @missing;
			push @examples, { sql => $sql, place => $place, shown => $shown, offset => $offset };
		}
	}
	return @examples;
}

# Run them in one session of a new database, and note what each "printed".
sub run_examples
{
	my ($page, @examples) = @_;
	my $separator = '-- end of the example --';
	my $script = $examples[0]{sql} =~ /CREATE EXTENSION .*voldiv/ ? '' : "CREATE EXTENSION voldiv;\n";

	foreach my $example (@examples)
	{
		my $is_bare = $example->{shown} && $example->{shown} !~ /^-[-+]+$/m;

		$script .= $is_bare ? "\\pset format unaligned \\t on\n" : "\\pset format aligned \\t off\n";
		$script .= "$example->{sql}\\echo '$separator'\n";
	}

	$node->safe_psql('postgres', 'DROP DATABASE IF EXISTS page; CREATE DATABASE page TEMPLATE shop');
	my (undef, $output, $errors) = $node->psql('page', $script);
	my @printed = split /^\Q$separator\E\n?/m, $output;

	$_->{printed} = shift(@printed) // '' for @examples;
	like($output, qr/^\([1-9]\d* rows?\)$/m, "$page returns rows");
	unlike($output, qr/^\(0 rows\)$/m, "$page has no empty result");
	return is($errors, '', "$page runs");
}

sub without_counts_and_padding
{
	return $_[0] =~ s/^\(\d+ rows?\)\n//mgr =~ s/ +$//mgr =~ s/\n+\z/\n/r;
}

sub check_output
{
	my ($page, $text, @examples) = @_;
	my $corrected = $text;

	# From the end, so that a correction moves no block that is still to come
	foreach my $example (reverse grep { defined $_->{shown} } @examples)
	{
		my $printed = without_counts_and_padding($example->{printed});

		next if ok($printed eq without_counts_and_padding($example->{shown}), "$example->{place} prints what is shown");
		diag "$example->{place} prints this, as results/pages/$page now shows:\n$printed";
		substr($corrected, $example->{offset}, length $example->{shown}) = $printed;
	}
	return if $corrected eq $text;

	make_path(dirname("results/pages/$page"));
	append_to_file("results/pages/$page", $corrected);
	return;
}

foreach my $page (glob '*.md docs/*.md')
{
	my $text = slurp_file($page);
	my @examples = examples($page, $text);

	check_links($page, $text);
	check_output($page, $text, @examples) if @examples && run_examples($page, @examples);
}

done_testing();
