#!/bin/sh
# For the scripts that mount over SMB.

# The kernel loads ciphers and character sets as a mount needs them.
if [ -d /run/uml ]; then modules=/run/uml; else modules=$(dirname "$0")/../../../target/guest; fi
printf '#!/bin/sh\nexec /usr/sbin/modprobe -d %s "$@"\n' "$modules" >/run/modprobe
chmod +x /run/modprobe
echo /run/modprobe >/proc/sys/kernel/modprobe

# attach_share NAME PORT OPTIONS [HOST]: mounts the share at /mnt/NAME, on a connection of its own.
attach_share() {
  case $3 in
    *krb5*) user= ;;
    *) user=user=tester,pass=secret, ;;
  esac
  mkdir -p "/mnt/$1"
  mount -t cifs "//${4:-192.0.2.1}/vol" "/mnt/$1" -o "${user}port=$2,nosharesock,$3"
}
