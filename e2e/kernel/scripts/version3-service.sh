#!/bin/sh
# version3-service.sh ADDRESS: locks and asks for quotas at a node whose address and portmapper's port are translated.
# shellcheck source=e2e/kernel/scripts/version3.sh
. "$(dirname "$0")/version3.sh"

ip route add "$1" via 192.0.2.1
mkdir /mnt/holder /mnt/other
meet booted
echo "exports=$(showmount -e --no-headers "$1" | xargs)"
mount -o vers=3,nosharecache "$1:/vol" /mnt/holder
head -c 8192 /dev/zero >/mnt/holder/file
chown 4242 /mnt/holder/file
standings User -u 4242
mount -o vers=3,nosharecache "$1:/vol" /mnt/other

exec 9<>/mnt/holder/file
flock 9
echo "held=$(try other file)"
meet restart
echo "afterRestart=$(try other file)"

sm-notify -f -d >/dev/null 2>&1
echo "afterReboot=$(try other file)"
exec 9>&-
