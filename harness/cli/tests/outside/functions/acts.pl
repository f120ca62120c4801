# What acts.toml asks of Perl.

use strict;
use warnings;

sub slurp {
    my ($handle) = @_;
    local $/ = undef;
    return readline($handle) // q{};
}

sub spawn {
    my ($file) = @_;
    my $child = fork // die "cannot fork: $!\n";
    exec 'sleep', '600' if !$child;
    open my $list, '>', $file or die "$file: $!\n";
    print {$list} $child;
    close $list or die "$file: $!\n";
    return 'started';
}

my %ACTS = (
    echo   => sub { $_[0] },
    later  => sub { $_[0] },
    print  => sub { print {*STDOUT} @_; print {*STDERR} @_ },
    read   => sub { slurp( \*STDIN ) },
    throw  => sub { die "$_[0]\n" },
    slip   => sub { no_such_function() },
    opaque => sub { \&slurp },
    exit   => sub { exit $_[0] },
    crash  => sub { kill 'KILL', $$ },
    hang   => sub { sleep 600 },
    spawn  => \&spawn,
    setenv => sub { $ENV{ $_[0] } //= 'set' },
    getenv => sub { $ENV{ $_[0] } // 'unset' },
    cat    => sub { open my $file, '<', $_[0] or die "$!\n"; my $text = slurp($file); close $file; $text },
);

sub act {
    my ($given) = @_;
    return $ACTS{ $given->[0] }->( $given->[1] );
}
