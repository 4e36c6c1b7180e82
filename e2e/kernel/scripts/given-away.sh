#!/bin/sh
# given-away.sh PORT OTHER: a user writes to an open file after root, at another site, has given it to somebody else.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
attach here "$1" 4.2
attach there "$2" 4.2
name=given-$1
mkfifo -m 666 /run/opened /run/given
setpriv --reuid 1000 --regid 1000 --clear-groups sh -ec "
  exec 9>/mnt/here/$name
  echo >/run/opened
  read -r _ </run/given
  echo late >&9" &
read -r _ </run/opened
chown 2000:2000 "/mnt/there/$name"
chmod 600 "/mnt/there/$name"
echo >/run/given
wait $!
echo "content=$(cat "/mnt/there/$name")"
