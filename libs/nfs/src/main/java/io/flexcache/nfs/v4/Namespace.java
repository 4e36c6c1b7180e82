package io.flexcache.nfs.v4;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Volume;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * The volume under the read-only pseudo directories that lead to it (RFC 8881 section 7.3). Those have negative inode
 * numbers, from -1 for the server's root downwards.
 */
final class Namespace {
    private static final Bytes PARENT = Bytes.of("..");
    private static final long ONLY_COOKIE = 3;

    private final ExportedVolume volume;

    Namespace(ExportedVolume volume) {
        this.volume = volume;
    }

    static boolean isPseudo(InodeId inode) {
        return inode.value() < 0;
    }

    /** Attributes of which only the number and the type are known. */
    static Attributes sketch(InodeId id, FileType type) {
        Instant never = Instant.EPOCH;
        return new Attributes(
                id,
                type,
                0555,
                0,
                0,
                2,
                0,
                0,
                0,
                never,
                never,
                never,
                never,
                0,
                id,
                id,
                0,
                0,
                Bytes.EMPTY,
                Bytes.EMPTY,
                List.of(),
                Map.of());
    }

    /** Fails for what version 4 does not take as a name. */
    static Bytes checked(Bytes name) {
        Status.INVAL.raiseIf(name.length() == 0);
        Status.NAMETOOLONG.raiseIf(name.length() > Volume.MAX_NAME_BYTES);
        byte[] bytes = name.toArray();
        Status.BADNAME.raiseIf(bytes.length <= 2 && bytes[0] == '.' && bytes[bytes.length - 1] == '.');
        for (byte b : bytes) {
            Status.BADCHAR.raiseIf(b == '/' || b == 0);
        }
        return name;
    }

    InodeId root() {
        return atDepth(0);
    }

    /** The pseudo directory that the volume's root covers. */
    InodeId mountPoint() {
        return new InodeId(-1L - junction().size());
    }

    CompletableFuture<Attributes> attributes(InodeId inode) {
        if (!isPseudo(inode)) {
            return volume.attributes(inode);
        }
        return isCurrent(inode) ? completedFuture(pseudo(inode)) : failedFuture(new NfsException(Status.STALE));
    }

    CompletableFuture<Attributes> lookup(Caller caller, InodeId directory, Bytes name) {
        if (!isPseudo(directory)) {
            return volume.lookup(caller, directory, checked(name));
        }
        Entry only = entryOf(directory);
        Status.NOENT.raiseIf(!checked(name).equals(only.name()));
        return attributes(only.inode());
    }

    CompletableFuture<Attributes> parent(Caller caller, InodeId directory) {
        if (!isPseudo(directory) && !directory.equals(InodeId.ROOT)) {
            return volume.lookup(caller, directory, PARENT);
        }
        int depth = isPseudo(directory) ? depthOf(directory) : junction().size();
        Status.NOENT.raiseIf(depth == 0);
        return attributes(atDepth(depth - 1));
    }

    CompletableFuture<Listing> list(Caller caller, InodeId directory, long afterCookie, int limit) {
        if (!isPseudo(directory)) {
            return volume.list(caller, directory, afterCookie, limit);
        }
        Entry only = entryOf(directory);
        return completedFuture(
                new Listing(pseudo(directory), afterCookie == 0 ? List.of(only) : List.of(), Map.of(), true));
    }

    private Attributes pseudo(InodeId inode) {
        return sketch(inode, FileType.DIRECTORY)
                .edit()
                .change(Integer.toUnsignedLong(junction().hashCode()))
                .build();
    }

    private Entry entryOf(InodeId directory) {
        int depth = depthOf(directory);
        return new Entry(junction().get(depth), atDepth(depth + 1), FileType.DIRECTORY, ONLY_COOKIE);
    }

    private boolean isCurrent(InodeId pseudo) {
        return pseudo.value() > mountPoint().value();
    }

    private int depthOf(InodeId pseudo) {
        Status.STALE.raiseIf(!isCurrent(pseudo));
        return (int) (-1 - pseudo.value());
    }

    private InodeId atDepth(int depth) {
        return depth == junction().size() ? InodeId.ROOT : new InodeId(-1L - depth);
    }

    private List<Bytes> junction() {
        return volume.export().junction();
    }
}
