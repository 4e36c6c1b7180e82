package io.flexcache.smb.file.info;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.inode.View;
import io.flexcache.smb.file.open.Open;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import io.flexcache.volume.quota.Standing;
import io.flexcache.volume.quota.Subject;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;

/** Answers the file system information classes (MS-FSCC section 2.5). Only the server's loop may call it. */
public final class VolumeQueries {
    private static final int VOLUME = 1;
    private static final int SIZE = 3;
    private static final int DEVICE = 4;
    private static final int ATTRIBUTE = 5;
    static final int CONTROL = 6;
    private static final int FULL_SIZE = 7;
    static final int OBJECT_ID = 8;
    private static final int SECTOR_SIZE = 11;

    private static final int SECTOR_BYTES = 512;
    private static final int DISK = 7;
    private static final int MOUNTED = 0x20;
    private static final int ALIGNED_AND_TRIMS = 0xB;

    /** Case, Unicode, lists, sparse files, reparse points, object ids, streams, hard links, extended attributes, cloning. */
    private static final int FEATURES =
            0x3 | 0x4 | 0x8 | 0x40 | 0x80 | 0x10000 | 0x40000 | 0x400000 | 0x800000 | 0x8000000;

    private static final int READ_ONLY = 0x80000;

    /** Programs look for this name before they use lists or streams. */
    private static final String FILE_SYSTEM = "NTFS";

    private static final String LABEL = "vol";

    private record Room(long totalBytes, long usersBytes, long freeBytes) {}

    private final Volume volume;

    public VolumeQueries(Volume volume) {
        this.volume = volume;
    }

    CompletableFuture<Info> answer(Errand errand, Open open, int code, Tree tree) {
        return switch (code) {
            case VOLUME -> errand.ask(() -> volume.attributes(InodeId.ROOT)).thenApply(this::identity);
            case SIZE -> room(errand, open).thenApply(room -> inClusters(room.totalBytes, room.usersBytes));
            case FULL_SIZE ->
                room(errand, open).thenApply(room -> inClusters(room.totalBytes, room.usersBytes, room.freeBytes));
            case DEVICE -> completedFuture(Info.fixed(new Out().int32(DISK).int32(MOUNTED)));
            case ATTRIBUTE ->
                completedFuture(new Info(
                        new Out()
                                .int32(FEATURES
                                        | (tree.isReadOnly() || open.base().isInSnapshot() ? READ_ONLY : 0))
                                .int32(Volume.MAX_NAME_BYTES)
                                .countedText(FILE_SYSTEM),
                        16));
            // There is no default quota, and the volume's own are not managed from Windows.
            case CONTROL ->
                completedFuture(
                        Info.fixed(new Out().zeros(24).int64(-1).int64(-1).int64(0)));
            case OBJECT_ID ->
                completedFuture(Info.fixed(new Out().guid(volume.volumeId()).zeros(48)));
            case SECTOR_SIZE ->
                completedFuture(Info.fixed(new Out()
                        .int32(SECTOR_BYTES)
                        .int32(SECTOR_BYTES)
                        .int32(SECTOR_BYTES)
                        .int32(SECTOR_BYTES)
                        .int32(ALIGNED_AND_TRIMS)
                        .int64(0)));
            default ->
                throw new Refusal(code > 0 && code < SECTOR_SIZE ? Status.NOT_SUPPORTED : Status.INVALID_INFO_CLASS);
        };
    }

    private Info identity(Attributes root) {
        int serial = (int) volume.volumeId().getLeastSignificantBits();
        return new Info(
                new Out()
                        .time(root.created())
                        .int32(serial)
                        .int32(2 * LABEL.length())
                        .flag(true)
                        .int8(0)
                        .text(LABEL),
                24);
    }

    private static Info inClusters(long... amounts) {
        var out = new Out();
        LongStream.of(amounts).forEach(bytes -> out.int64(Math.max(0, bytes) / View.CLUSTER_BYTES));
        return Info.fixed(out.int32(View.CLUSTER_BYTES / SECTOR_BYTES).int32(SECTOR_BYTES));
    }

    /** A user with a quota sees a disk of that size. Explorer asks before each copy, so a quota that is out of reach is left out. */
    private CompletableFuture<Room> room(Errand errand, Open open) {
        var user = new Subject(
                Subject.Kind.USER, Integer.toUnsignedLong(open.opener().user().uid()));
        CompletableFuture<Optional<Standing>> quota =
                errand.once(() -> volume.quota(user)).exceptionally(_ -> Optional.empty());
        return errand.ask(volume::space).thenCombine(quota, (space, standing) -> {
            long most = standing.map(found -> found.mostBytes().orElse(Long.MAX_VALUE))
                    .orElse(Long.MAX_VALUE);
            long used = standing.map(found -> found.used().bytes()).orElse(0L);
            return new Room(
                    Math.min(space.totalBytes(), most), Math.min(space.freeBytes(), most - used), space.freeBytes());
        });
    }
}
