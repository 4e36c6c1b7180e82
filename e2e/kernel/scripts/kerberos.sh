#!/bin/sh
# kerberos.sh REALM ORIGIN CACHE: mounts two nodes under each flavour and version, and tries rights and locks across them.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=e2e/kernel/scripts/realm.sh
. "$(dirname "$0")/realm.sh"
join_realm "$1"
log_in ann 2001
log_in ann 1001
log_in bob 2002
log_in eve 2003
start_statd
mkdir /mnt/origin /mnt/cache

# What ann makes at one site, others try at the other: bob, who is in her group only at the nodes; eve, whom no node
# knows; a user without a ticket; and root, who has the machine's.
across() {
  here=/mnt/$1/$case-$1 there=/mnt/$2/$case-$1
  printf '%s=' "$case-$1"
  as "$ann" "mkdir -m 770 $here; cd $here; seq 30000 >shared; echo secret >private; chgrp crew . shared; chmod 660 shared
    chmod 600 private; stat -c %u:%g $there/shared; seq 30000 | cmp - $there/shared"
  as 2002 "cd $there; echo last >>shared; tail -n 1 $here/shared; cat private || chmod 666 private || true"
  for user in 2003 2004 0; do as $user "ls $there"; done
  as "$ann" "try() { flock -n -E 9 $there/shared echo granted || echo refused-\$?; }
    exec 9<>$here/shared; flock 9; try; flock -u 9; try"
  echo
}

for flavour in krb5 krb5i krb5p; do
  for version in 3 4.0 4.1 4.2; do
    case=$flavour-$version
    # Version 3 needs a user's number to be the node's, since its lock manager speaks AUTH_SYS.
    if [ $version = 3 ]; then ann=1001; else ann=2001; fi
    options=vers=$version,sec=$flavour,actimeo=0,nosharecache
    mount -o "$options,port=$2" origin.flex.test:/vol /mnt/origin
    mount -o "$options,port=$3" cache.flex.test:/vol /mnt/cache
    across origin cache
    across cache origin
    umount /mnt/origin /mnt/cache
  done
done

meet require
for version in 3 4.0 4.2; do
  printf '%s=' "required-$version"
  for sec in ,sec=sys ,sec=krb5i ''; do
    if mount -o "vers=$version,port=$3,retry=0$sec" cache.flex.test:/vol /mnt/cache 2>/dev/null; then
      printf '%s,' "$(grep /mnt/cache /proc/mounts | grep -o 'sec=[a-z0-9]*')"
      umount /mnt/cache
    else
      printf refused,
    fi
  done
  echo
done
