package io.flexcache.bucket.tier;

import static java.util.Objects.requireNonNull;

import io.flexcache.bucket.archive.DataObjects;
import io.flexcache.bucket.archive.Workers;
import io.flexcache.bucket.s3.BucketError;
import io.flexcache.bucket.shipping.Depot;
import io.flexcache.bucket.shipping.Shipper;
import io.flexcache.bucket.shipping.Tenancy;
import io.flexcache.store.Scrub;
import io.flexcache.store.Store;
import io.flexcache.store.log.SegmentFile;
import io.flexcache.store.schema.StoreSchema.Ranked;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import io.flexcache.volume.loop.Futures;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Moves segments to the bucket: those that have gone unread, and while the disk is crowded those that were read least lately. One thread may call it. */
public final class Cooling {
    private static final Logger LOG = Logger.getLogger(Cooling.class.getName());
    /** The oldest of so many is near enough to the oldest of all. */
    private static final int SAMPLE = 512;

    private static final int AT_ONCE = 3;
    private static final int MAX_UNREADABLE = 1024;

    private final Depot depot;
    private final Store store;
    private final Shipper shipper;
    private final AtomicLong cooledBytes = new AtomicLong();
    /** They stay on the disk, where their data may yet be read or mended. */
    private final Set<Long> unreadable = ConcurrentHashMap.newKeySet();

    private @Nullable Ranked sampledUpTo;

    public Cooling(Depot depot, Shipper shipper) {
        this.depot = depot;
        this.shipper = shipper;
        store = depot.store();
    }

    /** The next few that should go. */
    public List<Long> choose(Policy policy) {
        return depot.get(() -> {
            Instant now = depot.loop().now();
            List<Ranked> sample = store.ledger().warmAfter(sampledUpTo, SAMPLE);
            boolean crowded = policy.isCrowded(store.room());
            NavigableMap<Long, Long> usedAt = new TreeMap<>();
            for (Ranked each : sample) {
                long used =
                        requireNonNull(store.ledger().sealed(each.segment())).usedAt();
                if (used == 0) {
                    store.ledger().used(each.segment(), now);
                    used = now.getEpochSecond();
                }
                boolean old =
                        !policy.bringBack() && used < now.minus(policy.after()).getEpochSecond();
                if ((crowded || old) && !unreadable.contains(each.segment())) {
                    usedAt.put(each.segment(), used);
                }
            }
            sampledUpTo = sample.size() < SAMPLE ? null : sample.getLast();
            return usedAt.entrySet().stream()
                    .sorted(Map.Entry.comparingByValue())
                    .limit(AT_ONCE)
                    .map(Map.Entry::getKey)
                    .toList();
        });
    }

    /** The store must have its hold. */
    public void cool(Tenancy to, List<Long> segments) {
        Workers.forEach(AT_ONCE, segments.iterator(), segment -> cool(to, segment));
    }

    /** A backup's object serves, if this store wrote it: its hold keeps no other. */
    private void cool(Tenancy to, long segment) throws IOException {
        String writer = to.writer();
        if (!depot.await(() -> Scrub.isWhole(depot.loop(), store, segment))) {
            if (unreadable.size() < MAX_UNREADABLE && unreadable.add(segment)) {
                LOG.warning(
                        () -> "Segment %d holds data that cannot be read, and stays on the disk.".formatted(segment));
            }
            return;
        }
        Optional<StoredObject> object = depot.get(() -> depot.objectAt(to.place(), segment))
                .filter(found -> DataObjects.writerOf(found.name()).equals(writer))
                .filter(found -> matches(to, segment, found));
        if (object.isEmpty()) {
            object = shipper.ship(to, segment, false, _ -> {}).filter(found -> matches(to, segment, found));
        }
        Optional<StoredObject> verified = object;
        depot.run(() -> {
            if (verified.isPresent() && depot.objectAt(to.place(), segment).equals(verified)) {
                store.requireWorking();
                cooledBytes.addAndGet(store.ledger().liveBytes(segment));
                store.ledger().cool(segment);
                Futures.detach(store.progress());
            }
        });
    }

    /** Reads the object back, and compares it with the file that it is to replace. */
    private boolean matches(Tenancy to, long segment, StoredObject object) {
        SegmentFile file = depot.get(() -> store.segments().borrow(segment));
        ByteBuffer own = ByteBuffer.allocate(DataObjects.FRAME_BYTES);
        try {
            to.objects().read(object, 0, object.bytes(), (offset, content) -> {
                file.read(offset, own.clear().limit(content.remaining()));
                if (!own.flip().equals(content)) {
                    throw new IOException("it differs from the disk");
                }
            });
            return true;
        } catch (IOException | BucketError e) {
            if (e instanceof BucketError error && error.kind() == BucketError.Kind.UNUSABLE) {
                throw error;
            }
            if (depot.get(() -> store.ledger().liveBytes(segment) > 0)) {
                LOG.warning(() -> "The copy of segment %d is not used: %s".formatted(segment, e.getMessage()));
            }
            return false;
        } finally {
            depot.run(() -> store.segments().release(segment));
        }
    }

    public long cooledBytes() {
        return cooledBytes.get();
    }
}
