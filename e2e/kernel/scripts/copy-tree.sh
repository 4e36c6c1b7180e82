#!/bin/sh
# copy-tree.sh SOURCE WRITE_BACK WRITE_AROUND ORIGIN: copies a tree in at one site and compares it at all three.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
attach back "$2" 4.1 nconnect=4
attach around "$3" 3
attach origin "$4" 4.0

describe() { (cd "$1" && find . -printf '%p %y %m %U %G %T@ %l\n' | sort); }

cp -a "$1" /run/tree
ln -s nowhere /run/tree/symlink
mkfifo /run/tree/fifo
head -c 5M /dev/urandom >/run/tree/large
chown 1234:5678 /run/tree/large
describe /run/tree >/run/expected

cp -a /run/tree /mnt/back/tree
for site in around origin back; do
  diff -r --no-dereference -x fifo /run/tree "/mnt/$site/tree"
  describe "/mnt/$site/tree" | diff /run/expected -
  echo "$site=$(find "/mnt/$site/tree" -type f | wc -l)"
done
echo "source=$(find /run/tree -type f | wc -l)"
