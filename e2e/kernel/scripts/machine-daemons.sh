#!/bin/sh
# machine-daemons.sh REALM: starts what a cluster's machine needs for Kerberos and for version 3's locks, and gives the
# user 1000 ann's tickets.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=e2e/kernel/scripts/realm.sh
. "$(dirname "$0")/realm.sh"
join_realm "$1"
log_in ann 1000
start_statd
