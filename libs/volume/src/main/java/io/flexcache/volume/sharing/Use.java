package io.flexcache.volume.sharing;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.Terms;
import io.flexcache.volume.VolumeException;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a request does to one file, as far as enforced opens and locks care.
 *
 * @param access one of the bits of {@link Claim.Open}
 * @param length how many bytes from the offset it touches; -1 is all the rest
 */
public record Use(Caller caller, InodeId file, int access, long offset, long length) {
    public static Use reading(Caller caller, InodeId file, long offset, long length) {
        return new Use(caller, file, Claim.Open.READ, offset, length);
    }

    private static Use writing(Caller caller, InodeId file, long offset, long length) {
        return new Use(caller, file, Claim.Open.WRITE, offset, length);
    }

    /** Windows lets an open change the size whatever is locked. */
    private static Use resizing(Caller caller, InodeId file, long size) {
        return writing(caller, file, size, caller.terms().open().length() == 0 ? -1 : 0);
    }

    public static List<Use> of(Caller caller, Copy copy) {
        long length = copy.length() == 0 ? -1 : copy.length();
        return List.of(
                reading(caller, copy.source(), copy.sourceOffset(), length),
                writing(caller, copy.target(), copy.targetOffset(), length));
    }

    /** Whether only a plan can say which files the mutation uses. */
    public static boolean needsPlan(Mutation mutation) {
        return mutation instanceof Mutation.Remove
                || mutation instanceof Mutation.Rename
                || (mutation instanceof Mutation.Create create
                        && create.ifExists() == Mutation.IfExists.USE
                        && create.attributes().size() != null);
    }

    /** For a mutation that does not {@link #needsPlan need a plan}. */
    public static List<Use> of(Caller caller, Mutation mutation) {
        return switch (mutation) {
            case Mutation.Write write ->
                List.of(writing(
                        caller, write.inode(), write.offset(), write.data().remaining()));
            case Mutation.Deallocate hole -> List.of(writing(caller, hole.inode(), hole.offset(), hole.length()));
            case Mutation.Allocate room -> List.of(writing(caller, room.inode(), 0, 0));
            case Mutation.SetAttributes set ->
                Stream.ofNullable(set.attributes().size())
                        .map(size -> resizing(caller, set.inode(), size))
                        .toList();
            case Mutation.Create _, Mutation.Link _, Mutation.Remove _, Mutation.Rename _, Mutation.SetXattr _ ->
                List.of();
        };
    }

    public static List<Use> of(Caller caller, Mutation mutation, Outcome planned) {
        if (!needsPlan(mutation)) {
            return of(caller, mutation);
        }
        Attributes subject = planned.subject();
        if (mutation instanceof Mutation.Create) {
            return List.of(resizing(caller, subject.id(), subject.size()));
        }
        return planned.after().values().stream()
                .filter(inode -> inode.id().equals(subject.id()) || losesName(planned, inode))
                .map(Attributes::id)
                .sorted()
                .map(inode -> new Use(caller, inode, Claim.Open.DELETE, 0, 0))
                .toList();
    }

    private static boolean losesName(Outcome planned, Attributes after) {
        return after.isDirectory()
                ? after.links() == 0
                : after.links()
                        < planned.before().getOrDefault(after.id(), after).links();
    }

    public boolean isOpposedBy(List<Claim> claims) {
        for (Claim claim : claims) {
            if (claim.enforced() && !isOwn(claim) && opposes(claim)) {
                return true;
            }
        }
        return false;
    }

    public void requireUnopposedBy(List<Claim> claims) {
        if (isOpposedBy(claims)) {
            throw new VolumeException(access == Claim.Open.DELETE ? Failure.IN_USE : Failure.LOCKED);
        }
    }

    private boolean isOwn(Claim claim) {
        return claim.owner().name().equals(caller.terms().open())
                && claim.owner().client().equals(caller.client());
    }

    private boolean opposes(Claim claim) {
        return switch (claim) {
            case Claim.Open open ->
                (open.deny() & access) != 0
                        || (access == Claim.Open.DELETE && caller.terms().has(Terms.Rule.IF_CLOSED));
            case Claim.Lock lock ->
                length != 0
                        && (lock.exclusive() || access == Claim.Open.WRITE)
                        && Claims.overlaps(lock, offset, last());
        };
    }

    private long last() {
        long last = offset + length - 1;
        return length == -1 || Long.compareUnsigned(last, offset) < 0 ? -1 : last;
    }
}
