# shellcheck shell=bash disable=SC2154 # see common.sh
# The cluster's own cgroups, in either version. Each is listed in state/cgroups before it is made, so that none is left.
cgroups=/sys/fs/cgroup

unified() { [[ $(stat -f -c %T $cgroups) == cgroup2fs ]]; }

# make_below PARENT NAME
make_below() {
  local group=${1%/}/own-cluster.$2 file
  echo "$group" >>"$state/cgroups"
  mkdir "$group"
  if ! unified && [[ -e $group/cpuset.cpus ]]; then
    for file in cpuset.{cpus,mems}; do cat "$1/$file" >"$group/$file"; done
  fi
}

# Version 2 lets a cgroup hand controllers down only while it holds no process itself.
hand_down() {
  echo '+cpu +memory +pids' >"$1/cgroup.subtree_control" || return
  echo +cpuset >"$1/cgroup.subtree_control" || true
} 2>/dev/null

# Moves the processes at the top into a leaf, where the same limits hold, so that the top can hand controllers down.
vacate_top() {
  local pid
  mkdir -p $cgroups/init
  for pid in $(<$cgroups/cgroup.procs); do echo "$pid" >$cgroups/init/cgroup.procs || true; done
  hand_down $cgroups
} 2>/dev/null

# In version 1 the cluster goes below the caller's cgroups, so that their limits hold. In version 2 it goes below the
# nearest that can hand controllers down. A container may have none, until its processes leave its top, and
# those can be moved only from outside the cluster's PID namespace.
make_cgroups() {
  local name controllers path
  name=$(openssl rand -hex 4)
  if unified; then
    path=$cgroups$(sed -n 's|/$||; s/^0:://p' /proc/self/cgroup)
    until hand_down "$path"; do
      if [[ $path == "$cgroups" ]]; then
        vacate_top || die "the controllers cpu, memory and pids cannot be enabled in $cgroups; a container must be privileged"
      else
        path=${path%/*}
      fi
    done
    make_below "$path" "$name"
  else
    while IFS=: read -r _ controllers path; do
      controllers=${controllers#name=}
      [[ ! -d $cgroups/${controllers:=unified} ]] || make_below "$cgroups/$controllers$path" "$name"
    done <<<"$(</proc/self/cgroup)"
  fi
}

join_cgroups() {
  local group
  while read -r group; do echo $$ >"$group/cgroup.procs"; done <"$state/cgroups"
}

# In a new cgroup namespace, shows the cluster's cgroups as if they were the machine's.
mount_cgroups() {
  local controllers
  if [[ $1 == 2 ]]; then
    mount -t cgroup2 cgroup $cgroups
    vacate_top || die "the cluster's cgroup cannot hand its controllers down"
  else
    mount -t tmpfs cgroup $cgroups
    while IFS=: read -r _ controllers _; do
      [[ -z $controllers ]] || mount --mkdir -t cgroup -o "${controllers/name=/none,name=}" cgroup "$cgroups/${controllers#name=}"
    done </proc/self/cgroup
  fi
}

remove_cgroups() {
  local group
  [[ -e $state/cgroups ]] || return 0
  while read -r group; do
    [[ ! -d $group ]] || await 30 find "$group" -depth -type d -delete
  done <"$state/cgroups"
}
