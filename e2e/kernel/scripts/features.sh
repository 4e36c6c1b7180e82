#!/bin/sh
# features.sh WRITE_BACK WRITE_AROUND: what applications expect of a mount that names no version.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
attach here "$1" any
attach there "$2" any actimeo=0,lookupcache=none
echo "version=$(grep ' /mnt/here ' /proc/mounts | grep -o ',vers=[0-9.]*' | cut -d= -f2)"

head -c 3M /dev/urandom >/mnt/here/sparse
fallocate --punch-hole --offset 1M --length 1M /mnt/here/sparse
fallocate --length 4M /mnt/here/sparse
echo "size=$(stat -c %s /mnt/there/sparse)"
cmp -n 1M -i 1M:0 /mnt/there/sparse /dev/zero
cp --sparse=auto /mnt/there/sparse /run/sparse
cmp /run/sparse /mnt/here/sparse

echo kept >/mnt/here/doomed
exec 9<>/mnt/here/doomed
rm /mnt/there/doomed
echo 3 >/proc/sys/vm/drop_caches
echo "removedWhileOpen=$(cat <&9)"
echo more >&9
exec 9>&-

echo old >/mnt/here/shared
cat /mnt/there/shared /mnt/here/shared >/dev/null
echo new >/mnt/here/shared
echo "afterRecall=$(cat /mnt/there/shared)"
