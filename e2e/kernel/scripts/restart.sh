#!/bin/sh
# restart.sh CACHE ORIGIN: holds a lock and writes at a cache while the test kills it and starts it again.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
attach cache "$1" 4.1
attach origin "$2" 4.1
exec 9>/mnt/cache/journal
flock 9

lines=0
longest=0
append() {
  start=$(millis)
  lines=$((lines + 1))
  echo "$lines" >&9
  sync /mnt/cache/journal
  took=$(($(millis) - start))
  if [ "$took" -gt "$longest" ]; then longest=$took; fi
}

for _ in $(seq 20); do append; done
touch /run/out/writing.reached
until [ -e /run/out/writing.done ]; do append; done
for _ in $(seq 20); do append; done
echo "pause=$longest"

try_elsewhere() { flock -n -E 9 /mnt/origin/journal echo granted || echo "status-$?"; }
echo "whileHeld=$(try_elsewhere)"
exec 9>&-
echo "afterRelease=$(try_elsewhere)"
seq "$lines" | cmp - /mnt/origin/journal
