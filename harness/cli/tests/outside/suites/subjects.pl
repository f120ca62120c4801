# The subjects of the Unicode suites. Run as a program, it prints the verdicts of a plain loop over one of them.

use strict;
use warnings;
use utf8;

use Unicode::Normalize ();

sub normal_forms {
    my ($text) = @_;
    return [ map { Unicode::Normalize::normalize( $_, $text ) } qw(NFC NFD NFKC NFKD) ];
}

sub graphemes {
    my ($text) = @_;
    return [ $text =~ /(\X)/gx ];
}

sub text_of {
    my ($codes) = @_;
    return join q{}, map { chr hex } $codes =~ /([[:xdigit:]]+)/gx;
}

sub lines_of {
    my ($name) = @_;
    open my $file, '<:encoding(UTF-8)', "suites/unicode/$name" or die "$name: $!\n";
    my @lines = grep { /\S/x } map { s/[#@].*//sxr } <$file>;
    close $file or die "$name: $!\n";
    return @lines;
}

sub verdict {
    my ( $actual, @expected ) = @_;
    return join( '|', @{$actual} ) eq join( '|', map { text_of($_) } @expected ) ? "pass\n" : "fail\n";
}

if ( !caller && $ARGV[0] eq 'unicode-normalization' ) {
    for ( lines_of('NormalizationTest-Part0.txt') ) {
        my ( $source, @forms ) = split /;/x;
        print verdict( normal_forms( text_of($source) ), @forms[ 0 .. 3 ] );
    }
}
elsif ( !caller ) {
    print verdict( graphemes( text_of($_) ), grep { /\S/x } split /÷/x ) for lines_of('GraphemeBreakTest.txt');
}
