#!/bin/sh
# sync-writes.sh WRITE_BACK WRITE_AROUND: the milliseconds that synchronous 256 KiB writes take in each mode.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
attach back "$1" 4.1
attach around "$2" 4.1
head -c 4M /dev/urandom >/run/data

# The file is made first, so that dd times only its writes.
timed() {
  : >"$1"
  dd if=/run/data of="$1" bs=256K oflag=direct,sync conv=notrunc 2>/run/report
  awk '/copied/ { printf "%d\n", $(NF - 3) * 1000 }' /run/report
}

# The best of several rounds, since early ones run before the JVM has compiled its code.
best() {
  for round in $(seq "$2"); do timed "/mnt/$1/$1-$round"; done | sort -n | head -1
}
echo "back=$(best back 25)"
echo "around=$(best around 3)"
cmp /run/data /mnt/around/back-1
cmp /run/data /mnt/back/around-1
