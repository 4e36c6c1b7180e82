#!/bin/sh
# version3-locks.sh ORIGIN PORT CACHE PORT: finds two nodes by their portmappers, and locks and asks for quotas there.
# shellcheck source=e2e/kernel/scripts/version3.sh
. "$(dirname "$0")/version3.sh"

mkdir /mnt/origin /mnt/cache /mnt/origin4 /mnt/cache4
meet booted
echo "exports=$(showmount -e --no-headers "$3" | xargs)"
mount -o vers=3,nosharecache "$1:/vol" /mnt/origin
mount -o vers=3,nosharecache "$3:/vol" /mnt/cache
mount -o "vers=4.1,nosharecache,port=$2" "$1:/vol" /mnt/origin4
mount -o "vers=4.1,nosharecache,port=$4" "$3:/vol" /mnt/cache4
touch /mnt/origin/origin /mnt/origin/cache

# The client settles conflicts within one mount by itself, so each question goes through another.
for site in origin cache; do
  printf '%s=' "$site"
  exec 9<>"/mnt/$site/$site"
  flock -s 9
  for mount in origin4 cache4; do try $mount $site -s; done
  flock -x 9
  for mount in origin4 cache4; do try $mount $site -s; done
  exec 9>&-
  for mount in origin4 cache4; do try $mount $site; done
  exec 9<>"/mnt/${site}4/$site"
  flock -x 9
  for mount in origin cache; do try $mount $site -s; done
  exec 9>&-
  echo
done

# shellcheck disable=SC2016 # The variables are Perl's.
perl -MFcntl -e '
  sub range { pack "s s x4 q q i x4", $_[0], 0, $_[1], $_[2], 0 }
  sub take { fcntl($_[0], F_SETLK, my $lock = range(@_[1 .. 3])) ? "granted" : "refused" }
  open my $here, "+<", "/mnt/cache/cache" or die; open my $there, "+<", "/mnt/origin/cache" or die;
  my @seen = (take($here, F_WRLCK, 1 << 33, 10), take($there, F_WRLCK, (1 << 33) + 9, 1), take($there, F_WRLCK, 0, 1 << 33));
  fcntl($there, F_GETLK, my $holder = range(F_RDLCK, 0, 0)) or die;
  print "ranges=@seen @{[(unpack q(s s x4 q q), $holder)[2, 3]]}\n"'

exec 9<>/mnt/origin/cache
flock 9
flock -w 0.5 -E 9 8 8<>/mnt/cache/cache || echo "impatient=gave-up-$?"
exec 9>&-

# A waiter at one site is called back when the other's holder lets go, and then reads what that wrote.
wait_at() {
  exec 9<>"/mnt/$2/$1"
  flock 9
  meet "$1-held"
  (exec 9>&-; flock 8; echo "$1Waiter=$(cat <&8)") 8<>"/mnt/$1/$1" &
  meet "$1-waits"
  echo "from-$2" >&9
  exec 9>&-
  wait $!
}
wait_at origin cache4
wait_at cache origin
head -c 8192 /dev/zero >/mnt/origin/owned
chown 4242:4343 /mnt/origin/owned
umount /mnt/origin4 /mnt/cache4
standings User -u 4242
standings Group -g 4343

exec 6<>/mnt/origin/origin 7<>/mnt/cache/cache
flock 6
flock 7
meet restart
echo "afterRestart=$(try cache origin; try origin cache)"

# This is what a client does when it has booted.
sm-notify -f -d >/dev/null 2>&1
echo "afterReboot=$(try cache origin; try origin cache)"
exec 6>&- 7>&-
