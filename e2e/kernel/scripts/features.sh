#!/bin/sh
# features.sh WRITE_BACK WRITE_AROUND ORIGIN: what applications expect of a mount that names no version.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
attach here "$1" any
attach there "$2" any actimeo=0,lookupcache=none
attach home "$3" any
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

# The test has made /large. cp tries CLONE first, and cat sends COPY.
used() { df -B1 --output=used /mnt/home | tail -1; }
meet copying
before=$(used)
for site in here there home; do
  cp "/mnt/$site/large" "/mnt/$site/$site.cp"
  cp --reflink=always "/mnt/$site/large" "/mnt/$site/$site.reflink"
  cat "/mnt/$site/large" >"/mnt/$site/$site.cat"
done
echo "roomForCopies=$(($(used) - before))"
meet copied
echo changed | dd of=/mnt/here/here.reflink conv=notrunc status=none
echo "overwritten=$(head -1 /mnt/there/here.reflink)"
cmp -i 15M /mnt/here/there.cat /mnt/home/large
cp --reflink=always /mnt/here/shared /mnt/here/small
echo "smallCopy=$(cat /mnt/there/small)"
