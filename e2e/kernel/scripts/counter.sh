#!/bin/sh
# counter.sh ADDITIONS PORT...: a client at each site adds to one counter under a lock, all at once.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
additions=$1
shift
for port in "$@"; do attach "$port" "$port" 4.1; done
printf '%8d' 0 >"/mnt/$1/counter"

add() {
  exec 9<>"$1"
  for _ in $(seq "$additions"); do
    flock 9
    printf '%8d' $(($(cat "$1") + 1)) 1<>"$1"
    flock -u 9
  done
}

adders=
for port in "$@"; do
  add "/mnt/$port/counter" &
  adders="$adders $!"
done
for adder in $adders; do wait "$adder"; done
for port in "$@"; do echo "$port=$(($(cat "/mnt/$port/counter")))"; done
