#!/bin/sh
# For the scripts that use Kerberos.

# join_realm FOLDER: makes this machine a client of the test's Realm. Its users' numbers are not those of any node.
join_realm() {
  realm=$1
  if [ -d /run/uml ]; then modules=/run/uml; else modules=$(dirname "$0")/../../../target/guest; fi
  for module in cts cbc ecb hmac sha1_generic aes_generic; do modprobe -q -d "$modules" $module || true; done
  modprobe -d "$modules" rpcsec_gss_krb5
  mkdir -p /run/rpc_pipefs /run/realm
  mkdir -p /run/tickets
  chmod 1777 /run/tickets
  mount -t rpc_pipefs none /run/rpc_pipefs
  printf '[General]\nDomain = flex.test\nPipefs-Directory = /run/rpc_pipefs\n[Mapping]\nNobody-Group = nogroup\n' >/run/realm/idmapd.conf
  { cat /etc/passwd && printf '%s\n' ann:x:2001:2100::/: bob:x:2002:2100::/: eve:x:2003:2100::/:; } >/run/realm/passwd
  { cat /etc/group && printf '%s\n' film:x:2100: crew:x:540:; } >/run/realm/group
  for file in idmapd.conf passwd group; do mount --bind /run/realm/$file /etc/$file; done
  mount --bind "$realm/hosts" /etc/hosts
  export KRB5_CONFIG=/run/realm/krb5.conf
  cp "$realm/krb5.conf" $KRB5_CONFIG
  rpc.gssd -k "$realm/client.keytab" -p /run/rpc_pipefs -d /run/tickets
  rpc.idmapd -C -p /run/rpc_pipefs
}

# log_in USER UID [KINIT'S FLAGS]: gives the user of that number the tickets of that name.
log_in() {
  name=$1 uid=$2
  shift 2
  kinit -kt "$realm/client.keytab" -c "/run/tickets/krb5cc_$uid" "$@" "$name"
  chown "$uid" "/run/tickets/krb5cc_$uid"
}

# as UID COMMANDS: prints what they print, and the ends of their errors, with commas between.
as() { setpriv --reuid="$1" --regid=2100 --clear-groups sh -ec "$2" 2>&1 | sed 's/.*: //' | tr '\n' ,; }
