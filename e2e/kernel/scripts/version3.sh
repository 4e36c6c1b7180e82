#!/bin/sh
# Shared by the scripts that lock under version 3 and ask for quotas.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
start_statd

# try MOUNT FILE [FLAG]
try() { if flock -n -E 9 "${3:--x}" 8 8<>"/mnt/$1/$2"; then printf 'granted '; else printf 'refused-%s ' $?; fi; }

# standings LABEL FLAG ID: what quota shows at each mount.
standings() {
  quota --no-wrap --raw-grace --show-mntpoint --hide-device "$2" "$3" |
    awk -v kind="$1" 'sub("^ */mnt/", "") { site = $1; $1 = ""; print site kind "=" substr($0, 2) }'
}
