package io.flexcache.volume.sharing;

import io.flexcache.volume.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The opens and locks of one file, as pure functions over an immutable list. */
public final class Claims {
    private Claims() {}

    /** Another owner's claim that stands in the way. */
    public static Optional<Claim> conflict(List<Claim> claims, Claim wanted) {
        for (Claim held : claims) {
            if (!held.owner().equals(wanted.owner()) && excludes(held, wanted)) {
                return Optional.of(held);
            }
        }
        return Optional.empty();
    }

    /** The clients whose claims stand in the way. */
    public static List<Bytes> rivals(List<Claim> claims, Claim wanted) {
        return claims.stream()
                .filter(held -> !held.owner().equals(wanted.owner()) && excludes(held, wanted))
                .map(held -> held.owner().client())
                .distinct()
                .toList();
    }

    private static boolean excludes(Claim one, Claim other) {
        return switch (one) {
            case Claim.Open a ->
                other instanceof Claim.Open b && ((a.access() & b.deny()) | (a.deny() & b.access())) != 0;
            case Claim.Lock a ->
                other instanceof Claim.Lock b && (a.exclusive() || b.exclusive()) && overlaps(a, b.first(), b.last());
        };
    }

    /** Replaces the owner's open, or its locks over the range; neighbouring locks of one kind become one. */
    public static List<Claim> with(List<Claim> claims, Claim claim) {
        var result = new ArrayList<Claim>();
        switch (claim) {
            case Claim.Open open -> {
                result.addAll(withoutOpen(claims, open.owner()));
                result.add(open);
            }
            case Claim.Lock lock -> {
                Claim.Lock merged = lock;
                for (Claim held : withoutRange(claims, lock.owner(), lock.first(), lock.last())) {
                    if (held instanceof Claim.Lock other && joins(other, merged)) {
                        merged = between(lock, other.first(), merged.last());
                    } else if (held instanceof Claim.Lock other && joins(merged, other)) {
                        merged = between(lock, merged.first(), other.last());
                    } else {
                        result.add(held);
                    }
                }
                result.add(merged);
            }
        }
        return List.copyOf(result);
    }

    public static List<Claim> withoutOpen(List<Claim> claims, Owner owner) {
        return claims.stream()
                .filter(claim -> !(claim instanceof Claim.Open && claim.owner().equals(owner)))
                .toList();
    }

    public static List<Claim> withoutRange(List<Claim> claims, Owner owner, long first, long last) {
        var result = new ArrayList<Claim>();
        for (Claim claim : claims) {
            if (claim instanceof Claim.Lock lock && lock.owner().equals(owner) && overlaps(lock, first, last)) {
                if (Long.compareUnsigned(lock.first(), first) < 0) {
                    result.add(between(lock, lock.first(), first - 1));
                }
                if (Long.compareUnsigned(last, lock.last()) < 0) {
                    result.add(between(lock, last + 1, lock.last()));
                }
            } else {
                result.add(claim);
            }
        }
        return List.copyOf(result);
    }

    public static List<Claim> withoutOwner(List<Claim> claims, Owner owner) {
        return claims.stream().filter(claim -> !claim.owner().equals(owner)).toList();
    }

    public static List<Claim> withoutClient(List<Claim> claims, Bytes client) {
        return claims.stream()
                .filter(claim -> !claim.owner().client().equals(client))
                .toList();
    }

    static boolean overlaps(Claim.Lock lock, long first, long last) {
        return Long.compareUnsigned(lock.first(), last) <= 0 && Long.compareUnsigned(first, lock.last()) <= 0;
    }

    private static boolean joins(Claim.Lock lower, Claim.Lock upper) {
        return upper.first() != 0
                && lower.last() + 1 == upper.first()
                && lower.exclusive() == upper.exclusive()
                && lower.owner().equals(upper.owner());
    }

    private static Claim.Lock between(Claim.Lock like, long first, long last) {
        return new Claim.Lock(like.owner(), first, last, like.exclusive(), like.enforced());
    }
}
