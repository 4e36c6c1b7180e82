#!/bin/sh
# hold-lock.sh ADDRESS: leaves a process that writes under a lock until a write fails, and then says why in the volume's
# file "complaint".
set -eu
mount -t tmpfs mounts /mnt
mkdir /mnt/vol
mount -t nfs -o vers=4.1 "$1:/vol" /mnt/vol
exec 3>/mnt/vol/locked
flock 3
(while echo more | dd conv=fsync status=none >&3; do sleep 1; done) </dev/null >/dev/null 2>/mnt/vol/complaint &
