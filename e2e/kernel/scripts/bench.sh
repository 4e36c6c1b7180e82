#!/bin/sh
# bench.sh: runs the commands that the benchmark leaves in /run/out, one after another, and prints the milliseconds
# that each workload took. Data is random, so compression cannot flatter a result.
# shellcheck source=e2e/kernel/scripts/common.sh
. "$(dirname "$0")/common.sh"
cp /run/out/random /run/bulk
for folder in $(seq 10); do
  mkdir -p "/run/tree/d$folder"
  dd status=none if=/run/bulk bs=240K skip="$folder" count=1 | split -b 8K - "/run/tree/d$folder/f"
done
tar -C /run -cf /run/tree.tar tree

timed() {
  name=$1
  shift
  start=$(millis)
  "$@" >/dev/null
  echo "$step.$name=$(($(millis) - start))"
}
copy() { dd status=none "$@"; }
read_tree() { tar -C "$1" -cf - tree | cat; }

# Each step names a port, a version, a folder and its workloads. It mounts afresh, so the client remembers nothing.
step=0
while meet "$step" && read -r port version folder workloads <"/run/out/$step.command"; do
  attach site "$port" "$version"
  dir=/mnt/site/$folder
  mkdir -p "$dir"
  for workload in $workloads; do
    case $workload in
      serial-write) timed "$workload" copy if=/run/bulk of="$dir/serial" bs=256K count=256 oflag=direct,sync ;;
      bulk-write) timed "$workload" copy if=/run/bulk of="$dir/bulk" bs=1M conv=fsync ;;
      fsync-log) timed "$workload" copy if=/run/bulk of="$dir/log" bs=4K count=300 oflag=dsync ;;
      untar) timed "$workload" tar -C "$dir" -xf /run/tree.tar ;;
      bulk-read) timed "$workload" copy if="$dir/bulk" bs=1M ;;
      tree-read) timed "$workload" read_tree "$dir" ;;
      *-MiB) timed "$workload" copy if=/run/bulk of="$dir/$workload" bs=256K count=$((${workload%-MiB} * 4)) oflag=direct,sync ;;
      tidy) rm -f "$dir/serial" "$dir/bulk" ;;
    esac
  done
  umount /mnt/site
  step=$((step + 1))
done
