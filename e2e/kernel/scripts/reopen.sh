#!/bin/sh
# reopen.sh CACHE: reopens and locks a file that the cache already holds, between two meetings.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
attach cache "$1" 4.1
use() { flock /mnt/cache/held cat /mnt/cache/held >/dev/null; }

echo data >/mnt/cache/held
use
meet before
for _ in $(seq 50); do
  use
  # Without this the client would answer from its own delegation, and the cache would not be asked.
  echo 2 >/proc/sys/vm/drop_caches
done
meet after
