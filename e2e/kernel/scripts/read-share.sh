#!/bin/sh
# Prints a file of an SMB share.
#   read-share.sh //HOST/SHARE USER%PASSWORD FILE
set -eu
smbclient "$1" --configfile=/dev/null --user="$2" --client-protection=encrypt --command="get $3 -" 2>&1
