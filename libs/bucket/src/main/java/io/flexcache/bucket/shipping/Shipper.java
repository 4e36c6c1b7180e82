package io.flexcache.bucket.shipping;

import io.flexcache.bucket.archive.DataObjects;
import io.flexcache.bucket.archive.Sweep;
import io.flexcache.store.Scrub;
import io.flexcache.store.Store;
import io.flexcache.store.log.SegmentFile;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;

/** Copies sealed segments to a prefix, each once, and deletes the copies that nothing needs. Calls block, and are for any thread. */
public final class Shipper {
    private final Depot depot;
    private final Store store;
    private final ColdObjects cold;
    /** The names of the objects that no row has yet. */
    private final Set<String> underWay = ConcurrentHashMap.newKeySet();

    /** {@code whole} is false if the segment has data that cannot be read. */
    private record Shipped(StoredObject object, boolean whole) {}

    public Shipper(Depot depot, ColdObjects cold) {
        this.depot = depot;
        this.cold = cold;
        store = depot.store();
    }

    /** Uploads the segment, and notes the object in place of any other. Nothing if nothing in it is live, unless a cut has {@code pinned} it. */
    public Optional<StoredObject> ship(Tenancy to, long segment, boolean pinned, LongConsumer progress)
            throws IOException {
        String name = DataObjects.nameOf(to.writer(), segment);
        SegmentFile file = depot.get(() -> store.segments().borrow(segment));
        underWay.add(name);
        try {
            Optional<Long> bytes =
                    depot.get(() -> Optional.ofNullable(store.ledger().sealed(segment))
                            .filter(_ -> pinned || store.ledger().liveBytes(segment) > 0)
                            .map(StoreSchema.SealedSegment::writtenBytes));
            if (bytes.isEmpty()) {
                return Optional.empty();
            }
            Shipped shipped = depot.get(() -> store.ledger().isCold(segment))
                    ? fromBucket(to, name, segment, progress)
                    : fromDisk(to, name, segment, file, bytes.get(), progress);
            depot.run(() -> note(to, segment, shipped));
            return Optional.of(shipped.object);
        } finally {
            underWay.remove(name);
            depot.run(() -> store.segments().release(segment));
        }
    }

    /** The object that a cold segment rests on was read back, and this one may not have been. */
    private void note(Tenancy to, long segment, Shipped shipped) {
        if (depot.objectAt(to.place(), segment)
                .filter(old -> !old.equals(shipped.object) && cold.restsOn(segment, old))
                .isEmpty()) {
            depot.note(new StoreSchema.SegmentAt(to.place(), segment), shipped.object, shipped.whole);
        }
    }

    private Shipped fromDisk(Tenancy to, String name, long segment, SegmentFile file, long bytes, LongConsumer progress)
            throws IOException {
        // This also mends the segment from a replica.
        boolean whole = depot.await(() -> store.sync().thenCompose(_ -> Scrub.isWhole(depot.loop(), store, segment)));
        // The last record's padding is not written, and may lie past the file's end.
        long length = whole ? Math.min(bytes, file.size()) : bytes;
        StoredObject object = to.objects().put(name, length, (offset, into) -> {
            progress.accept(into.remaining());
            try {
                file.read(offset, into);
            } catch (IOException e) {
                if (whole) {
                    throw e;
                }
                // One bad sector must not keep all the rest from every backup.
                into.put(new byte[into.remaining()]);
            }
        });
        return new Shipped(object, whole);
    }

    private Shipped fromBucket(Tenancy to, String name, long segment, LongConsumer progress) throws IOException {
        ColdObjects.Found found = depot.get(() -> cold.find(segment))
                .orElseThrow(() -> new UserError("No bucket is known to have the cold segment %d.".formatted(segment)));
        if (depot.get(() -> depot.objectAt(to.place(), segment)).equals(Optional.of(found.object()))) {
            return new Shipped(found.object(), to.objects().isWhole(found.object()));
        }
        var source = new Relayed(cold.objectsAt(found.address()), found.object());
        StoredObject object = to.objects().put(name, found.object().bytes(), (offset, into) -> {
            progress.accept(into.remaining());
            source.read(offset, into);
        });
        if (to.row().holdsCold()) {
            to.objects().verify(object);
        }
        return new Shipped(object, source.isWhole());
    }

    /** Notes that an object is missing or damaged, so that the next backup replaces it if it can. */
    public void distrust(Tenancy at, StoredObject object) {
        DataObjects.segmentIn(object.name())
                .ifPresent(segment -> depot.commit(_ -> {
                    if (depot.objectAt(at.place(), segment).equals(Optional.of(object))) {
                        depot.note(new StoreSchema.SegmentAt(at.place(), segment), object, false);
                    }
                }));
    }

    /**
     * Forgets the objects of segments that are gone, and says what the cold ones need. No backup may be under way.
     *
     * @param onlyCold for a prefix that is only read from, whose other objects are forgotten too
     */
    public Tenancy.Reliance forgetDead(long place, String writer, boolean onlyCold) {
        Set<Tenancy.Reliance> found = EnumSet.of(Tenancy.Reliance.NONE);
        depot.batches(StoreSchema.OBJECTS.under(place))
                .forEach(batch -> depot.commit(_ -> batch.forEach(row -> {
                    long segment = row.key().segment();
                    if (cold.restsOn(segment, row.value())) {
                        found.add(
                                DataObjects.writerOf(row.value().name()).equals(writer)
                                        ? Tenancy.Reliance.OWN_OBJECTS
                                        : Tenancy.Reliance.BORROWS);
                    } else if (onlyCold || store.ledger().liveBytes(segment) == 0) {
                        depot.forget(row.key());
                    }
                })));
        return Collections.max(found);
    }

    /** Deletes what neither this store nor anyone else needs in a prefix that it holds, and gives its bytes. */
    public long sweep(Tenancy at) {
        return Sweep.run(at.archive(), at.objects(), at.writer(), names -> {
            // An upload has its row before it leaves that set.
            List<String> settled =
                    names.stream().filter(name -> !underWay.contains(name)).toList();
            return depot.get(() -> settled.stream()
                    .filter(name -> DataObjects.segmentIn(name)
                            .flatMap(segment -> depot.objectAt(at.place(), segment))
                            .filter(object -> object.name().equals(name))
                            .isEmpty())
                    .toList());
        });
    }
}
