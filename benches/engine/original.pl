# Reads the data as a line of JSON and answers with the page. Then, for each count it reads, answers with the processor
# time of so many renders.
use strict;
use warnings;
use JSON::PP;
use Time::HiRes qw(clock_gettime CLOCK_PROCESS_CPUTIME_ID);

my ($module, $templates) = @ARGV;
my $json = JSON::PP->new->utf8->allow_nonref;
my $data = $json->decode(scalar <STDIN>);
$_->{away} = $_->{away} ? 1 : 0 for @{ $data->{people} };

my $render;
if ($module eq 'Petal') {
    require Petal;
    my $template = Petal->new(file => 'list.tal', base_dir => $templates, disk_cache => 0, memory_cache => 1);
    $render = sub { $template->process(%$data) };
} else {
    require HTML::Template;
    my $template = HTML::Template->new(filename => "$templates/list.tmpl", default_escape => 'html');
    $template->param($data);
    $render = sub { $template->output };
}

$| = 1;
print $json->encode($render->()), "\n";
while (my $repeats = <STDIN>) {
    my $start = clock_gettime(CLOCK_PROCESS_CPUTIME_ID);
    $render->() for 1 .. $repeats;
    print clock_gettime(CLOCK_PROCESS_CPUTIME_ID) - $start, "\n";
}
