# Renders one `given` of a tal table with Petal. Arguments: the given as JSON, and the table's folder.
use strict;
use warnings;

use File::Basename 'dirname';
use File::Path 'make_path';
use File::Temp 'tempdir';
use JSON::PP;
use Petal;
use Petal::TranslationService::Gettext;
use Petal::Utils ':all';

my $given = JSON::PP->new->utf8->boolean_values(0, 1)->decode(shift);
chdir shift or die $!;
my %options = %{ $given->{options} };

# Petal reads only compiled catalogues.
if (my $service = $options{translation_service}) {
    my $compiled = tempdir(CLEANUP => 1);
    for my $source (glob "$service->{locale_dir}/*/LC_MESSAGES/*.po") {
        my $target = $compiled . substr($source, length $service->{locale_dir}) =~ s/po$/mo/r;
        make_path(dirname($target));
        system('msgfmt', '-o', $target, $source) == 0 or die "msgfmt failed on $source";
    }
    $options{translation_service} = Petal::TranslationService::Gettext->new(%$service, locale_dir => $compiled);
}

$Petal::DISK_CACHE = $Petal::DEBUG_DUMP = 0;
binmode STDOUT, ':utf8';
print Petal->new(file => $given->{file}, %options)->process($given->{data}), "\n";
