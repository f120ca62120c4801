need_debian libpetal-perl libpetal-utils-perl liblocale-maketext-gettext-perl gettext
outside_tests petal
outside_tests against
