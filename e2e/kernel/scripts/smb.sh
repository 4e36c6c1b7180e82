#!/bin/sh
# smb.sh REALM CACHE_SMB ORIGIN_SMB ORIGIN_NFS: works at a cache in each dialect, and looks at the result at its origin.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=e2e/kernel/scripts/cifs.sh
. "$(dirname "$0")/cifs.sh"
cache=$2

attach nfs "$4" 4.1 lookupcache=none
attach_share origin "$3" vers=3.1.1,seal,iocharset=utf8
mkdir -p /run/tree/deep/er
head -c 5000000 /dev/urandom >/run/tree/large
head -c 40K /dev/urandom | split -b 4K - /run/tree/deep/er/f
for name in 'a:b?"*<>|' 'dot.' 'space ' 'Ärger'; do echo "$name" >"/run/tree/$name"; done
tar -C /run -cf /run/tree.tar tree

ended() { if "$@" >/dev/null 2>/run/error; then echo ok; else sed 's/.*: //' /run/error | head -1; fi; }

work() {
  mkdir "/mnt/cache/$1"
  tar -C "/mnt/cache/$1" --no-same-owner -xf /run/tree.tar
  dd status=none if=/run/tree/large of="/mnt/cache/$1/tree/large" bs=4K seek=100 skip=100 count=20 conv=notrunc oflag=dsync
  mv "/mnt/cache/$1/tree" "/mnt/cache/$1/moved"
  diff -r /run/tree "/mnt/nfs/$1/moved"
  diff -r /run/tree "/mnt/origin/$1/moved"
  rm -r "/mnt/cache/$1/moved"
  [ -z "$(ls "/mnt/nfs/$1")" ]
  echo "$1=$(grep ' /mnt/cache ' /proc/mounts | grep -o 'vers=[0-9.]*')"
  umount /mnt/cache
}

for options in vers=2.0,sign vers=2.1,sign vers=3.0,sign vers=3.0,seal vers=3.02,seal vers=3.1.1,sign vers=3.1.1,seal; do
  attach_share cache "$cache" "$options,iocharset=utf8"
  work "$(echo "$options" | cut -d = -f 2)"
done

# The upcall that fetches the ticket reads only the usual files.
mkdir -p /run/tickets /run/etc
cp "$1/krb5.conf" "$1/hosts" /run/etc
mount -t overlay etc -o lowerdir=/run/etc:/etc /etc
kinit -kt "$1/client.keytab" ann
attach_share cache "$cache" vers=3.1.1,sec=krb5i,iocharset=utf8 cache.flex.test
work kerberos
echo "owner=$(stat -c %u /mnt/nfs/kerberos)"

attach_share cache "$cache" vers=3.1.1,sign
echo text >/mnt/cache/locked
exec 3<>/mnt/cache/locked
flock 3
echo "locked=$(ended cat /mnt/nfs/locked),$(ended sh -c 'flock -n 4 4<>/mnt/nfs/locked || { echo refused >&2 && false; }')"
exec 3<&-
umount /mnt/cache
echo "unlocked=$(flock -n /mnt/nfs/locked cat /mnt/nfs/locked)"

for protection in sign encrypt; do
  smbclient -s /dev/null --option='cache directory=/run' -p "$cache" -U tester%secret --client-protection=$protection //192.0.2.1/vol \
    -c "put /run/tree/large $protection; get $protection /run/$protection" >/dev/null 2>&1
  cmp /run/tree/large "/run/$protection"
  cmp /run/tree/large "/mnt/nfs/$protection"
done
echo "shares=$(smbclient -s /dev/null --option='cache directory=/run' -p "$cache" -U tester%secret -gL 192.0.2.1 2>/dev/null | cut -sd '|' -f 2 | sort | tr '\n' ,)"
umount /mnt/origin
