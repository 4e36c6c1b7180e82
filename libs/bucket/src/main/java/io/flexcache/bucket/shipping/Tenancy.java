package io.flexcache.bucket.shipping;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.BucketAddress;
import io.flexcache.bucket.archive.Archive;
import io.flexcache.bucket.archive.Contents;
import io.flexcache.bucket.archive.DataObjects;
import io.flexcache.bucket.archive.Hold;
import io.flexcache.bucket.archive.Pages;
import io.flexcache.store.Timeline;
import io.flexcache.store.crypto.Key;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.Place;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.UserError;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A store's standing in one prefix: its name there, its hold, and its rows. Calls block, and are for any thread. */
public final class Tenancy {
    private static final Logger LOG = Logger.getLogger(Tenancy.class.getName());
    private static final int MAX_PLACES = 64;

    private final Depot depot;
    private final Archive archive;
    private final DataObjects objects;
    private final String holder;
    private final Object renewing;

    /**
     * {@code holdsCold} is for the node's own bucket, which it can reach again by itself. {@code holder} is how people are
     * to know the node. All of a store's tenancies change holds under the one lock {@code renewing}.
     */
    public Tenancy(Depot depot, Archive archive, Optional<Key> key, boolean holdsCold, String holder, Object renewing) {
        this.renewing = renewing;
        this.depot = depot;
        this.archive = archive;
        this.holder = holder;
        objects = new DataObjects(archive.bucket(), key);
        BucketAddress at = archive.bucket().address();
        Place before = depot.get(
                        () -> Optional.ofNullable(depot.store().tables().get(StoreSchema.PLACES, place())))
                .orElse(null);
        if (before == null && !holdsCold) {
            makeRoom();
        } else if (before != null && holdsCold && !before.holdsCold()) {
            doubtColdCopies();
        }
        depot.commit(tables -> {
            Place known = tables.get(StoreSchema.PLACES, archive.place());
            if (known == null && tables.rows(StoreSchema.PLACES.all()).size() >= MAX_PLACES) {
                throw new UserError(
                        "The origin already has cold data in %d prefixes. Give one of those.".formatted(MAX_PLACES));
            }
            if (known == null || holdsCold) {
                var place = new Place(
                        at.url(),
                        at.endpoint(),
                        at.region(),
                        known == null ? DataObjects.randomName() : known.writer(),
                        holdsCold,
                        known != null && known.inDoubt());
                if (!place.equals(known)) {
                    tables.put(StoreSchema.PLACES, archive.place(), place);
                }
            }
        });
    }

    /** Forgets a prefix that has only backups, if there are many. The next backup there uploads all again. */
    private void makeRoom() {
        var places = depot.get(() -> depot.store().tables().rows(StoreSchema.PLACES.all()));
        places.stream()
                .filter(place -> !place.value().holdsCold())
                .skip(MAX_PLACES / 2 - 1)
                .forEach(place -> {
                    depot.batches(StoreSchema.OBJECTS.under(place.key()))
                            .forEach(batch -> depot.commit(_ -> batch.forEach(row -> depot.forget(row.key()))));
                    depot.commit(tables -> tables.delete(StoreSchema.PLACES, place.key()));
                });
    }

    /** What backups have put there of cold segments was neither read back nor held, so no data may come to rest on it. */
    private void doubtColdCopies() {
        depot.batches(StoreSchema.OBJECTS.under(place()))
                .forEach(batch -> depot.commit(_ -> batch.stream()
                        .filter(row -> depot.store().ledger().isCold(row.key().segment()))
                        .forEach(row -> depot.note(row.key(), row.value(), false))));
    }

    /** How many of its objects may lack some data. */
    public long flawedObjects() {
        return depot.batches(StoreSchema.FLAWED.under(place()))
                .mapToLong(List::size)
                .sum();
    }

    public Archive archive() {
        return archive;
    }

    public DataObjects objects() {
        return objects;
    }

    public long place() {
        return archive.place();
    }

    public Place row() {
        return depot.get(() -> requireNonNull(depot.store().tables().get(StoreSchema.PLACES, place())));
    }

    public String writer() {
        return row().writer();
    }

    public void setInDoubt(boolean inDoubt) {
        update(row -> new Place(row.url(), row.endpoint(), row.region(), row.writer(), row.holdsCold(), inDoubt));
    }

    private void update(UnaryOperator<Place> change) {
        depot.commit(tables -> tables.put(
                StoreSchema.PLACES, place(), change.apply(requireNonNull(tables.get(StoreSchema.PLACES, place())))));
    }

    /** Puts the hold, or renews it. A folder that finds a copy of itself holding takes a new name, and borrows what it has. */
    public void hold() {
        synchronized (renewing) {
            renew();
        }
    }

    private void renew() {
        String writer = writer();
        Optional<Hold> before = archive.hold(writer);
        StoredObject borrowed = before.map(Hold::borrowed).orElse(null);
        if (before.isPresent() && !isOwn(before.get())) {
            LOG.warning(() -> "A copy of this folder has used %s. Each now keeps what the other needs."
                    .formatted(archive.bucket().address()));
            String fresh = DataObjects.randomName();
            put(fresh, null);
            put(
                    fresh,
                    new Contents(Map.of(), List.of(), listSegments(fresh, Map.of(), Long.MAX_VALUE, _ -> {}))
                            .write(objects, fresh));
            update(row -> new Place(row.url(), row.endpoint(), row.region(), fresh, row.holdsCold(), true));
        } else {
            put(writer, borrowed);
        }
    }

    private boolean isOwn(Hold hold) {
        return depot.get(() -> Timeline.includes(depot.store().tables(), hold.run(), hold.sequence()));
    }

    private void put(String writer, @Nullable StoredObject borrowed) {
        Tables tables = depot.store().tables();
        archive.put(depot.<Hold>await(() -> {
            var hold = new Hold(
                    writer,
                    holder,
                    depot.loop().now(),
                    tables.number(StoreSchema.CURRENT_RUN),
                    tables.log().appended(),
                    borrowed);
            return depot.store().sync().thenApply(_ -> hold);
        }));
    }

    /** Gives up what the store no longer borrows; and the whole hold, unless it has cold data there or {@code wanted} it. */
    public void relax(Reliance reliance, boolean wanted) {
        synchronized (renewing) {
            String writer = writer();
            Optional<Hold> hold = archive.hold(writer).filter(this::isOwn);
            if (hold.isPresent() && reliance == Reliance.NONE && !wanted) {
                archive.endHold(writer);
            } else if (hold.isPresent()
                    && reliance != Reliance.BORROWS
                    && hold.get().borrowed() != null) {
                put(writer, null);
            }
        }
    }

    /** What a store's cold segments need of a prefix. */
    public enum Reliance {
        NONE,
        OWN_OBJECTS,
        BORROWS
    }

    /** Writes pages that name the objects of the segments before this one. */
    public List<Contents.Page> listSegments(
            String writer, Map<String, StoredObject> earlier, long before, LongConsumer uploaded) {
        var pages = new Pages(objects, writer, earlier, uploaded);
        depot.batches(StoreSchema.OBJECTS.under(place()))
                .forEach(batch -> batch.stream()
                        .filter(row -> row.key().segment() < before)
                        .forEach(row -> pages.add(row.value())));
        return pages.finish();
    }
}
