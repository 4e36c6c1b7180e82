# shellcheck shell=bash disable=SC2034 # the scripts that read this file use its variables
# The paths, addresses and small functions that the cluster's scripts share. The caller sets dir first.
here=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
checkout=${here%/e2e/cluster}
state=${dir:?}/state
export PATH=$checkout/target/kubernetes/bin:$PATH:/usr/sbin:/sbin KUBECACHEDIR=$state/kube-cache

# Ranges reserved for documentation. The first two addresses are those of e2e/kernel/linux-client.
host=192.0.2.1 guest=192.0.2.10
services=198.51.100.0/24 host_pods=203.0.113.0/25 guest_pods=203.0.113.128/25

die() {
  echo "own-cluster: $*" >&2
  exit 1
}

# start LOG CMD...
start() { "${@:2}" >>"$dir/log/$1.log" 2>&1 </dev/null & }

# await SECONDS CMD...
await() {
  local end=$((SECONDS + $1))
  until "${@:2}" &>/dev/null; do
    ((SECONDS < end)) || die "gave up after $1 s waiting for: ${*:2}; see $dir/log"
    sleep 0.3
  done
}

# The first process of a PID namespace or of a guest must stay, and reap the orphans.
stay() { while :; do sleep 3600; done; }
