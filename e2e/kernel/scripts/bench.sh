#!/bin/sh
# bench.sh [REALM]: runs the commands that the benchmark leaves in /run/out, one step after another, and notes the microseconds
# that each workload took. Data is random, so compression cannot flatter a result.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=e2e/kernel/scripts/realm.sh
. "$(dirname "$0")/realm.sh"
# shellcheck source=e2e/kernel/scripts/cifs.sh
. "$(dirname "$0")/cifs.sh"
if [ $# -gt 0 ]; then
  join_realm "$1"
  # With more calls under way than this, NFS-Ganesha leaves one unanswered under krb5i, and the client waits for good.
  echo 8 >/sys/module/nfs/parameters/max_session_slots
  # Under Kerberos an owner goes by name, which would need the same domain at every server.
  export TAR_OPTIONS=--no-same-owner
fi
cp /run/out/random /run/bulk
for folder in $(seq 10); do
  mkdir -p "/run/tree/d$folder"
  dd status=none if=/run/bulk bs=240K skip="$folder" count=1 | split -b 8K - "/run/tree/d$folder/f"
done
tar -C /run -cf /run/tree.tar tree

timed() {
  start=$(date +%s%N)
  "$@" >/dev/null
  echo "$job $workload $((($(date +%s%N) - start) / 1000))" >>"/run/out/$step.times"
}
copy() { dd status=none "$@"; }
read_tree() { tar -C "$1" -cf - tree | cat; }
search() { grep -r 'not in any file' "$1" || [ $? -eq 1 ]; }
repository() { git -C "$dir/tree" -c safe.directory='*' -c user.name=bench -c user.email=bench@example.com "$@"; }

(cd /run && find tree -type f | sort) >/run/names
shuf -n 100 --random-source=/run/bulk /run/names >/run/some
each() {
  list=$1
  shift
  (cd "$dir" && xargs "$@" <"$list")
}
change_ten() {
  head -10 /run/some | while read -r name; do echo changed >>"$dir/$name"; done
}

# Job 0 reads the tree, while job 1 writes in a folder beside it.
read_beside() {
  if [ "$job" = 0 ]; then
    until [ -e "/run/$step.writing" ]; do sleep 0.05; done
    timed read_tree "$dir"
    touch "/run/$step.read"
  else
    mkdir "$dir/beside"
    until [ -e "/run/$step.read" ]; do
      copy if=/run/bulk of="$(mktemp -p "$dir/beside")" bs=8K count=1
      touch "/run/$step.writing"
      sleep 0.02
    done
  fi
}

# It mounts afresh, so the client remembers nothing.
run_job() {
  case $version in
    smb,*) attach_share "$job" "$port" "${version#smb,}" ;;
    *) attach "$job" "$port" "$version" ;;
  esac
  dir=/mnt/$job/$folder
  mkdir -p "$dir"
  for workload in $workloads; do
    case $workload in
      serial-write) timed copy if=/run/bulk of="$dir/serial" bs=256K count=256 oflag=direct,sync ;;
      bulk-write) timed copy if=/run/bulk of="$dir/bulk" bs=1M conv=fsync ;;
      fsync-log) timed copy if=/run/bulk of="$dir/log" bs=4K count=300 oflag=dsync ;;
      untar) timed tar -C "$dir" -xf /run/tree.tar ;;
      bulk-read) timed copy if="$dir/bulk" bs=1M ;;
      tree-read) timed read_tree "$dir" ;;
      *-MiB) timed copy if=/run/bulk of="$dir/$workload" bs=256K count=$((${workload%-MiB} * 4)) oflag=direct,sync ;;
      seed-quickly) mkdir "$dir/tree" && printf '%s\n' /run/tree/* | xargs -P 10 -n 1 cp -rt "$dir/tree" ;;
      seed) tar -C "$dir" -xf /run/tree.tar ;;
      seed-git) repository init -q && repository add . && repository commit -qm first && change_ten ;;
      rm-rf) timed rm -rf "$dir/tree" ;;
      chown-R) timed chown -R 1000:1000 "$dir/tree" ;;
      chmod-R) timed chmod -R g+w "$dir/tree" ;;
      touch) timed each /run/names touch ;;
      untar-over) timed tar -C "$dir" -xf /run/tree.tar ;;
      untar-root) timed tar -C "/mnt/$job" --transform "s,^tree,$folder-tree," -xf /run/tree.tar ;;
      grep-r) timed search "$dir/tree" ;;
      open-100) timed each /run/some cat ;;
      git-commit) timed repository commit -qam second ;;
      ls-lR) timed ls -lR "$dir/tree" ;;
      read-beside) read_beside ;;
      tidy) rm -f "$dir/serial" "$dir/bulk" ;;
    esac
  done
  umount "/mnt/$job"
}

# Each line of a step is a job, and they run side by side.
step=0
while meet "$step" && [ -s "/run/out/$step.command" ]; do
  : >"/run/out/$step.times"
  started=
  while read -r job port version folder workloads; do
    run_job </dev/null &
    started="$started $!"
  done <"/run/out/$step.command"
  for process in $started; do wait "$process"; done
  step=$((step + 1))
done
