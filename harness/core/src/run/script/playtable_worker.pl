# Calls a Perl function for each row that playtable sends. docs/workers.md has the protocol.

package Playtable::Worker;

use strict;
use warnings;
no if $] >= 5.036, warnings => 'experimental::builtin';

use B              ();
use Cwd            ();
use File::Basename ();
use File::Spec     ();
use IO::Handle     ();
use JSON::PP       ();
use POSIX          ();
use Scalar::Util   ();
use Time::HiRes    ();

my $MARK    = delete $ENV{PLAYTABLE_MARK};
my $IS_BOOL = builtin->can('is_bool') || sub { 0 };

# A number that JSON cannot carry. Digits that do not fit an integer stay text, which Math::BigInt takes.
sub untag {
    my ($numeral) = @_;
    return $numeral !~ /\d\z/x || $numeral eq 0 + $numeral ? 0 + $numeral : $numeral;
}

sub quoted {
    my ($text) = @_;
    $text =~ s/(["\\\x00-\x1F\x{D800}-\x{DFFF}])/sprintf '\\u%04x', ord $1/gex;
    return qq{"$text"};
}

sub tagged {
    my ($numeral) = @_;
    return '{' . quoted($MARK) . ':' . quoted($numeral) . '}';
}

# JSON::PP would round a float to 15 digits, so that two different results looked the same.
sub encode_scalar {
    my ($value) = @_;
    return $value ? 'true' : 'false' if $IS_BOOL->($value);
    my $flags = B::svref_2object( \$value )->FLAGS;
    return quoted($value)   if $flags & B::SVf_POK || !( $flags & ( B::SVp_IOK | B::SVp_NOK ) );
    return "$value"         if $flags & B::SVf_IOK && "$value" =~ /\A-?\d+\z/x;
    return tagged("$value") if $value * 0 != 0;
    my ($numeral) = grep { $_ == $value } map { sprintf '%.*g', $_, $value } 15 .. 17, 40;
    return $numeral;
}

sub encode {
    my ( $value, @holders ) = @_;
    return 'null'                if !defined $value;
    return encode_scalar($value) if !ref $value;
    my $address = Scalar::Util::refaddr($value);
    die "it holds itself\n" if grep { $_ == $address } @holders;
    push @holders, $address;
    if ( Scalar::Util::blessed($value) ) {
        return $value ? 'true' : 'false'           if JSON::PP::is_bool($value);
        return tagged( $value->bstr )              if $value->isa('Math::BigInt') || $value->isa('Math::BigFloat');
        return encode( $value->TO_JSON, @holders ) if $value->can('TO_JSON');
    }
    my $kind = ref $value;
    die "a $kind is not data; return text, a number, or a reference to an array or a hash\n"
      if $kind ne 'ARRAY' && $kind ne 'HASH';
    return '[' . join( q{,}, map { encode( $_, @holders ) } @{$value} ) . ']' if $kind eq 'ARRAY';
    return '{' . join( q{,}, map { quoted($_) . ':' . encode( $value->{$_}, @holders ) } sort keys %{$value} ) . '}';
}

# The calls that led to a `die`, less this file's.
sub traceback {
    my ( $depth, $lines ) = ( 1, q{} );
    while ( my ( undef, $file, $line ) = caller $depth++ ) {
        $lines .= "at $file line $line\n" if $file ne __FILE__;
    }
    return $lines;
}

# The function, or else nothing and why.
sub load {
    my ( $file, $name ) = @_;
    unshift @INC, File::Basename::dirname($file);
    open my $source, '<', $file or return ( undef, "it cannot be read: $!" );
    my @packages = map { /^\s*package\s+([\w:]+)/x } <$source>;
    close $source or return ( undef, "it cannot be read: $!" );
    local $@ = q{};
    {
        package main;    ## no critic (ProhibitMultiplePackages)
        do $file;
    }
    return ( undef, "it does not load:\n$@" ) if $@;
    my ($found) = grep { defined &{$_} } $name =~ /::/x ? $name : map { "${_}::$name" } 'main', @packages;
    return $found ? \&{$found} : ( undef, "it has no function `$name`" );
}

# Whether the function's own signature turned the call down.
sub is_misfit {
    my ( $call, $message ) = @_;
    my $name = B::svref_2object($call)->GV->NAME;
    return $message =~ /\AToo[ ](?:few|many)[ ]arguments[ ]for[ ]subroutine[ ]'(?:\w+::)*\Q$name\E'/x;
}

# The fields of the reply.
sub run {
    my ( $call, $request ) = @_;
    my ( $result, $traceback, $json ) = ( undef, q{} );
    my $since = Time::HiRes::time();
    local $SIG{__DIE__} = sub { $traceback = traceback() };
    my $has_returned = eval { $result = $call->( exists $request->{given} ? $request->{given} : () ); 1 };
    my ( $thrown, $seconds ) = ( $@, sprintf '"seconds":%.6f', abs Time::HiRes::time() - $since );
    if ( !$has_returned ) {
        my $where   = $traceback;
        my $message = ( ref $thrown eq 'HASH' && eval { encode($thrown) } ) || "$thrown";
        $message =~ s/(?:[ ]at[ ]\S[^\n]*[ ]line[ ]\d+[.])?\n\z//x;
        $message =~ tr/\x{D800}-\x{DFFF}/\x{FFFD}/;
        return '"refused":' . quoted("`given` does not fit: $message") if is_misfit( $call, $message );
        my $slip = $message =~ /\A(?:Undefined[ ]subroutine|Can't[ ](?:locate|use|call)|Not[ ]an?[ ]\w+[ ]reference)/x;
        return join q{,}, $seconds, '"error":' . quoted($message), '"traceback":' . quoted($where), $slip ? '"slip":true' : ();
    }
    return "$seconds,\"result\":$json" if eval { $json = encode($result); 1 };
    return '"refused":' . quoted("the result cannot be sent: $@");
}

# Makes a file the standard input of the next row, and keeps the layers of STDIN.
sub feed {
    my ($path) = @_;
    open my $file, '<', $path or die "cannot read $path: $!\n";
    POSIX::dup2( fileno $file, 0 );
    seek STDIN, 0, 0;
    return close $file;
}

sub copy_of {
    my ( $mode, $handle ) = @_;
    open my $copy, $mode, $handle or die "cannot copy a standard stream: $!\n";
    binmode $copy;
    return $copy;
}

sub environment {
    return join "\0", map { $_ // q{} } %ENV;
}

sub main {
    my ( $file, $name ) = splice @ARGV, 0, 2;

    # The rows get standard streams that they may read, close or replace.
    my ( $requests, $replies, $errors ) = ( copy_of( '<&', \*STDIN ), copy_of( '>&', \*STDOUT ), copy_of( '>&', \*STDERR ) );
    feed( File::Spec->devnull );
    STDOUT->autoflush(1);
    my $reply = sub {
        my $line = "$MARK\{$_[0]}\n";
        utf8::encode($line);
        STDOUT->flush;
        printf {$replies} '%s', $line;
        return $replies->flush;
    };

    my ( $call, $refusal ) = load( $file, $name );
    return $reply->( '"refused":' . quoted($refusal) ) if !$call;
    my ( $process, $folder, $environment, $selected ) = ( $$, Cwd::getcwd(), environment(), select );
    my $decoder = JSON::PP->new->utf8->filter_json_single_key_object( $MARK => \&untag );
    $reply->('"values":"exact"');

    # Unless `$.` is put back, every `warn` of a row would tell how many requests have been read.
    while ( defined( my $line = do { local ( $., $/ ) = ( $., "\n" ); readline $requests } ) ) {
        my $request = $decoder->decode($line);
        feed( $request->{stdin} ) if $request->{stdin};
        my $answer = run( $call, $request );
        POSIX::_exit(0) if $$ != $process;
        STDOUT->flush;
        feed( File::Spec->devnull ) if $request->{stdin};
        POSIX::dup2( fileno $replies, 1 );
        POSIX::dup2( fileno $errors,  2 );
        my $streams = join q{,}, map { fileno($_) // q{} } \*STDIN, \*STDOUT, \*STDERR;
        my $is_sound = $streams eq '0,1,2' && select() eq $selected && chdir($folder) && environment() eq $environment;
        $answer .= ',"spoiled":true'   if !$is_sound;
        $answer .= ',"leftovers":true' if waitpid( -1, POSIX::WNOHANG() ) != -1;
        $reply->(qq{"id":$request->{id},$answer});
    }
    return;
}

main();
