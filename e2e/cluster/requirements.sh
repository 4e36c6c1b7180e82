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
