#!/bin/sh
# idle-reader.sh PORT OTHER: a client sits on a delegation through its node's restart, and another site changes the file.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
attach here "$1" 4.1
attach there "$2" 3
name=idle-$1
echo old >"/mnt/there/$name"
cat "/mnt/here/$name" "/mnt/here/$name" >/dev/null
meet read
echo new >"/mnt/there/$name"
echo "content=$(cat "/mnt/here/$name")"
