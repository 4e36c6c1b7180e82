#!/bin/sh
# kerberos-trouble.sh REALM ORIGIN CACHE RELAY: works while calls are tampered with, contexts end and a node restarts.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=e2e/kernel/scripts/realm.sh
. "$(dirname "$0")/realm.sh"
join_realm "$1"
log_in ann 2001
log_in bob 2002 -l 12s
bob_ends=$(($(date +%s) + 13))
mkdir /mnt/origin /mnt/cache

mount -o "vers=4.1,sec=krb5,port=$2,actimeo=0" origin.flex.test:/vol /mnt/origin
echo "withTicket=$(as 2002 'echo here >/mnt/origin/bob; cat /mnt/origin/bob')"

for flavour in krb5i krb5p; do
  mount -o "vers=4.1,sec=$flavour,port=$4" cache.flex.test:/vol /mnt/cache
  echo "tampered-$flavour=$(as 2001 "cd /run/tickets; seq 9000 >data
    cp data /mnt/cache/$flavour-altered || wc -c </mnt/origin/$flavour-altered
    cp data /mnt/cache/$flavour-replayed; cmp data /mnt/origin/$flavour-replayed; echo same")"
  umount /mnt/cache
done

mount -o "vers=4.1,sec=krb5p,port=$3" cache.flex.test:/vol /mnt/cache
# Root mounts as nobody, so it is ann who holds the lock.
echo "restarted=$(as 2001 'exec 9>/mnt/cache/journal; flock 9; echo before >&9; sync /mnt/cache/journal
  touch /run/tickets/locked; until [ -e /run/tickets/restarted ]; do sleep 0.1; done
  echo after >&9; sync /mnt/cache/journal; flock -n -E 9 /mnt/origin/journal true || echo refused-$?; cat /mnt/origin/journal')" &
until [ -e /run/tickets/locked ]; do sleep 0.1; done
meet restart
touch /run/tickets/restarted
wait $!
umount /mnt/cache

meet expire
until [ "$(date +%s)" -gt $bob_ends ]; do sleep 0.5; done
echo "renewed=$(as 2001 'cat /mnt/origin/bob; sleep 2.5; cat /mnt/origin/bob')"
echo "ticketExpired=$(as 2002 'cat /mnt/origin/bob')"

# The KDC refuses a client whose clock is wrong, so this one gets its ticket for the node first.
log_in eve 2003
kvno -q -c /run/tickets/krb5cc_2003 nfs/origin.flex.test
date -s '+10 minutes' >/dev/null
echo "skewed=$(as 2003 'cat /mnt/origin/bob')"
meet skewed
date -s '-10 minutes' >/dev/null
