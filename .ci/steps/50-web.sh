need_debian lighttpd chromium
# Debian keeps lighttpd off an ordinary user's path.
PATH=$PATH:/usr/sbin
outside_tests web
