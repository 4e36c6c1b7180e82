#!/bin/sh
# Shared by the scripts that run in the guest. A script reports by printing lines of the form NAME=VALUE.
set -eu

# attach NAME PORT VERSION [OPTIONS]: mounts a node at /mnt/NAME. VERSION "any" leaves the choice to the client.
attach() {
  case $3 in
    any) version= ;;
    3) version=vers=3,nolock,proto=tcp,mountproto=tcp,mountport=$2, ;;
    *) version=vers=$3, ;;
  esac
  mkdir -p "/mnt/$1"
  mount -t nfs -o "${version}port=$2,nosharecache${4:+,$4}" 192.0.2.1:/vol "/mnt/$1"
}

# A client that leaves properly is not waited for after a node's restart.
trap 'cd /; umount -a -t nfs,nfs4' EXIT

# Version 3's locks need these two.
start_statd() {
  mount -t tmpfs nfs /var/lib/nfs
  mkdir -p /var/lib/nfs/sm /var/lib/nfs/sm.bak /run/rpcbind
  rpcbind
  rpc.statd --no-notify
}

millis() { echo $(($(date +%s%N) / 1000000)); }

# Tells the test that a step has been reached, and waits until it says to go on.
meet() {
  touch "/run/out/$1.reached"
  until [ -e "/run/out/$1.done" ]; do sleep 0.1; done
}
