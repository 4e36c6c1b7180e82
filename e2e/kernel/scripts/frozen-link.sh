#!/bin/sh
# frozen-link.sh WRITE_BACK WRITE_AROUND ORIGIN: writes synchronously in each mode while the test has the links frozen.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
attach back "$1" 4.1
attach around "$2" 4.1
attach origin "$3" 4.1
head -c 1M /dev/urandom >/run/data

# Both files are open and written before the freeze, so that nothing but a write has to wait.
exec 8>/mnt/back/frozen-back 9>/mnt/around/frozen-around
put() { dd status=none if=/run/data bs=256K oflag=direct conv=fsync "$@"; }
put count=1 >&8
put count=1 >&9
meet opened

(put skip=1 count=1 >&9 && touch /run/out/around.written) &
around=$!
put skip=1 >&8
meet written
wait "$around"
put skip=2 >&9
exec 8>&- 9>&-

for mode in back around; do
  cmp /run/data "/mnt/origin/frozen-$mode"
  echo "$mode=whole"
done
