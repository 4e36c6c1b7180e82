package io.flexcache.bucket.shipping;

import io.flexcache.admin.api.BucketAddress;
import io.flexcache.bucket.archive.DataObjects;
import io.flexcache.store.crypto.Key;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import java.util.Optional;
import java.util.function.Supplier;

/** Finds the object that a cold segment is read from. {@code own} gives the bucket that the settings name. */
public record ColdObjects(
        Depot depot, Connections connections, Optional<Key> key, Supplier<Optional<BucketAddress>> own) {
    /** An object, and the prefix that has it. */
    public record Found(BucketAddress address, StoredObject object) {}

    public static BucketAddress addressOf(StoreSchema.Place place) {
        return new BucketAddress(place.url(), place.endpoint(), place.region());
    }

    /** The best has no flaw, then was written by the store itself, then is in its own bucket. Only the loop may call it. */
    public Optional<Found> find(long segment) {
        Found found = null;
        int best = -1;
        for (var place : depot.store().tables().rows(StoreSchema.PLACES.all())) {
            StoredObject object = place.value().holdsCold()
                    ? depot.objectAt(place.key(), segment).orElse(null)
                    : null;
            if (object != null) {
                BucketAddress address = addressOf(place.value());
                int rank = (depot.isFlawed(place.key(), segment) ? 0 : 4)
                        + (DataObjects.writerOf(object.name())
                                        .equals(place.value().writer())
                                ? 2
                                : 0)
                        + (own.get().equals(Optional.of(address)) ? 1 : 0);
                if (rank > best) {
                    best = rank;
                    found = new Found(address, object);
                }
            }
        }
        return Optional.ofNullable(found);
    }

    /** Whether the segment is cold, and is read from that object. Only the loop may call it. */
    boolean restsOn(long segment, StoredObject object) {
        return depot.store().ledger().isCold(segment)
                && find(segment).map(Found::object).equals(Optional.of(object));
    }

    /** It may block. */
    public DataObjects objectsAt(BucketAddress address) {
        return new DataObjects(connections.to(address), key);
    }
}
