package io.flexcache.origin.peer;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Failure;
import io.flexcache.volume.UserError;
import io.flexcache.volume.VolumeException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * Whether this origin is the volume's, a mirror or fenced; in which era; and who mirrors it. Only a start changes the era, or
 * whether it is a mirror. Only the loop may call it.
 */
public final class Standing {
    /** A mirror gets so many cache numbers to give out. */
    public static final int CACHES_PER_MIRROR = 4096;

    /** What a mirror answers to a peer that it does not know. */
    public static final String UNPROMOTED = "it is a mirror, and has not been promoted";

    private static final int MAX_MIRRORS = 8;

    private final Tables tables;
    private final boolean isMirror;

    public Standing(Tables tables) {
        this.tables = tables;
        isMirror = tables.contains(OriginSchema.FOLLOWING);
    }

    public OriginSchema.Era era() {
        return requireNonNullElse(tables.get(OriginSchema.ERA), new OriginSchema.Era(0, 0, Instant.EPOCH, 0));
    }

    /** What a successor must go on from. */
    public Wire.Counters counters() {
        OriginSchema.Era era = era();
        return Wire.Counters.newBuilder()
                .setLastInode(tables.number(OriginSchema.LAST_INODE))
                .setLastCache(tables.number(OriginSchema.LAST_CACHE))
                .setStarts(tables.number(OriginSchema.STARTS))
                .setEra(era.number())
                .setLastLoss(era.lastLoss())
                .setHorizon(Inodes.encode(era.horizon()))
                .build();
    }

    public boolean isMirror() {
        return isMirror;
    }

    /** Only a mirror has it. */
    public OriginSchema.Following following() {
        return requireNonNull(tables.get(OriginSchema.FOLLOWING));
    }

    /** False while a mirror has no state that its origin ever had. */
    public boolean hasTheVolume() {
        return !isMirror || following().state().isPresent();
    }

    /** Whether it is an old origin that is to follow, and has yet to leave its own last state. */
    public boolean hasItsOwnTree() {
        return !hasTheVolume() && !following().isEmpty() && !tables.contains(StoreSchema.RESTORING);
    }

    /** As {@link #hasTheVolume}, and false too while a transfer is applied in part. */
    public boolean isWhole() {
        OriginSchema.Incoming incoming = tables.get(OriginSchema.INCOMING);
        return hasTheVolume() && (incoming == null || incoming.next().isPresent());
    }

    public Optional<OriginSchema.Fence> fence() {
        return Optional.ofNullable(tables.get(OriginSchema.FENCE));
    }

    public void requireUnfenced() {
        fence().ifPresent(fence -> {
            throw new UserError(
                    "This origin has given way to its mirror \"%s\". Ask that one.".formatted(fence.name()));
        });
    }

    /** {@code purpose} follows "Cannot". */
    public void requirePrimary(String purpose) {
        requireUnfenced();
        if (isMirror) {
            throw new UserError("Cannot %s at a mirror. Do that at its origin.".formatted(purpose));
        }
    }

    void requireRoomForPeer(boolean forMirror) {
        requireUnfenced();
        if (forMirror && mirrors().size() >= MAX_MIRRORS) {
            throw new UserError("The origin already has %d mirrors. Remove one first.".formatted(MAX_MIRRORS));
        }
        if (isMirror && !hasTheVolume()) {
            throw new VolumeException(Failure.TRY_LATER, "it is a mirror, and has no whole copy yet");
        }
        if (isMirror && tables.number(OriginSchema.LAST_CACHE) >= following().cachesAfter() + CACHES_PER_MIRROR) {
            throw new UserError(
                    "The mirror has enrolled %d caches, and can enrol no more.".formatted(CACHES_PER_MIRROR));
        }
    }

    void addMirror(PeerId peer) {
        long last = tables.number(OriginSchema.LAST_CACHE);
        tables.put(OriginSchema.LAST_CACHE, last + CACHES_PER_MIRROR);
        tables.put(OriginSchema.MIRRORS, peer, new OriginSchema.Mirror("", last, 0, 0));
    }

    public Optional<OriginSchema.Mirror> mirror(PeerId peer) {
        return Optional.ofNullable(tables.get(OriginSchema.MIRRORS, peer));
    }

    public List<Row<PeerId, OriginSchema.Mirror>> mirrors() {
        return tables.rows(OriginSchema.MIRRORS.all());
    }

    public List<String> mirrorAddresses() {
        return mirrors().stream()
                .map(row -> row.value().address())
                .filter(address -> !address.isEmpty())
                .toList();
    }

    public boolean isNeededByAMirror(long snapshot) {
        return mirrors().stream()
                .anyMatch(row -> row.value().base() == snapshot || row.value().target() == snapshot);
    }
}
