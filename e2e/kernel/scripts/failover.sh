#!/bin/sh
# failover.sh HOST PORT OTHER VERSION STEP...: writes under a lock while each step happens, and tries that lock at the port OTHER.
# It reports for each step the longest time between two writes, in milliseconds.
# shellcheck source=e2e/kernel/scripts/version3.sh
. "$(dirname "$0")/version3.sh"

host=$1 port=$2 other=$3 version=$4
shift 4
meet booted
mkdir /mnt/holder /mnt/other
mount -t nfs -o "vers=$version,port=$port,nosharecache" "$host:/vol" /mnt/holder
mount -t nfs -o "vers=$version,port=$other,nosharecache" "$host:/vol" /mnt/other
name=locked-$version
exec 9>"/mnt/holder/$name"
flock 9

# Writes through the descriptor that has the lock, which fails once that is lost.
write() {
  echo "$count" | dd conv=fsync status=none >&9
  count=$((count + 1))
  now=$(millis)
  [ $((now - last)) -le "$longest" ] || longest=$((now - last))
  last=$now
  sleep 0.05
}

count=0
for step; do
  longest=0 last=$(millis)
  write
  touch "/run/out/$step.reached"
  until [ -e "/run/out/$step.done" ]; do write; done
  write
  echo "$step=$longest"
  echo "$step-lock=$(try other "$name")"
done

exec 9>&-
echo "released=$(try other "$name")"
seq 0 $((count - 1)) | cmp - "/mnt/other/$name"
