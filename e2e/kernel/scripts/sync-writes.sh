#!/bin/sh
# sync-writes.sh WRITE_BACK WRITE_AROUND: the microseconds that synchronous 256 KiB writes take in each mode.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
attach back "$1" 4.1
attach around "$2" 4.1
head -c 1M /dev/urandom >/run/data

# dd times itself from after the open, so only the writes and the close count.
timed() { dd if=/run/data of="/mnt/$1/$1-$2" bs=256K oflag=direct,sync 2>>"/run/$1"; }

# Lets the JVM compile the write path.
dd status=none if=/dev/zero of=/mnt/back/warm-up bs=16K count=1000 oflag=direct,sync

# Each mode's best round counts. Rounds are short and many, and they alternate, so that a busy spell on the host
# does not decide the ratio.
for round in $(seq 6); do
  timed around "$round"
  for repeat in $(seq 12); do timed back "$round-$repeat"; done
done
for mode in back around; do
  echo "$mode=$(awk '/copied/ { printf "%d\n", $(NF - 3) * 1000000 }' "/run/$mode" | sort -n | head -1)"
  echo "${mode}Median=$(awk '/copied/ { printf "%d\n", $(NF - 3) * 1000000 }' "/run/$mode" | sort -n | awk '{ all[NR] = $1 } END { print all[int((NR + 1) / 2)] }')"
done
cmp /run/data /mnt/around/back-1-1
cmp /run/data /mnt/back/around-1
