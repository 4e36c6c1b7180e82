#!/bin/sh
# lock-both-ways.sh FILE SOURCE SOURCE: tries a file's lock at each of two existing mounts, while the other has it and after.
set -eu
at() { echo "$(findmnt -fno TARGET -S "$2")/$1"; }
try() { flock -n -E 9 "$1" printf granted, || printf 'refused-%s,' $?; }
hold() {
  exec 9>>"$1"
  flock 9
  try "$2"
  flock -u 9
  try "$2"
}
hold "$(at "$1" "$2")" "$(at "$1" "$3")"
hold "$(at "$1" "$3")" "$(at "$1" "$2")"
