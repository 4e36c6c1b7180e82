# shellcheck shell=bash disable=SC2154 # see common.sh
# What the cluster needs of this machine, checked before anything starts.

# Each line of the file "packages" has a Debian package and a program that shows it to be installed.
check_programs() {
  local package program missing=()
  while read -r package program; do
    command -v "$program" >/dev/null || missing+=("$package")
  done <"$here/packages"
  if ldd "$(command -v busybox)" &>/dev/null; then missing+=(busybox-static); fi
  ((${#missing[@]} == 0)) || die "programs are missing; run: apt-get install ${missing[*]}"
}

check_visible() {
  local path
  for path; do
    case $path/ in
      /run/* | /var/lib/* | /var/log/*) die "the cluster has its own /run, /var/lib and /var/log, so it could not see $path" ;;
    esac
  done
}

uml_boots() {
  local folder status=0
  folder=$(mktemp -d)
  MACHINE=uml GUEST_TIMEOUT_S=30 GUEST_MEMORY=256M \
    "$checkout/e2e/kernel/in-testnet" "$checkout/e2e/kernel/linux-client" "$folder" /dev/null || status=$?
  rm -rf "$folder"
  return $status
}

choose_machine() {
  case ${MACHINE:-} in
    uml) uml_boots >&2 || die "User Mode Linux does not boot here; use MACHINE=qemu" ;;
    qemu) ;;
    '') if uml_boots &>/dev/null; then MACHINE=uml; else MACHINE=qemu; fi ;;
    *) die "MACHINE is qemu or uml, not $MACHINE" ;;
  esac
  [[ $MACHINE == uml ]] || command -v qemu-system-x86_64 >/dev/null ||
    die "the node that mounts NFS needs QEMU, or a User Mode Linux that boots; run: apt-get install qemu-system-x86 cpio user-mode-linux"
  echo "$MACHINE"
}
