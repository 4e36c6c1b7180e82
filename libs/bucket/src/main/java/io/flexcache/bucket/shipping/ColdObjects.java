package io.flexcache.bucket.shipping;

import io.flexcache.admin.api.BucketAddress;
import io.flexcache.bucket.archive.DataObjects;
import io.flexcache.store.crypto.Key;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.StoredObject;
import java.util.Optional;

/** Finds the object that a cold segment is read from. */
public record ColdObjects(Depot depot, Connections connections, Optional<Key> key) {
    /** An object, and the prefix that has it. */
    public record Found(BucketAddress address, StoredObject object) {}

    public static BucketAddress addressOf(StoreSchema.Place place) {
        return new BucketAddress(place.url(), place.endpoint(), place.region());
    }

    /** One that the store has written itself comes before one that it borrows. Only the loop may call it. */
    public Optional<Found> find(long segment) {
        Found found = null;
        for (var place : depot.store().tables().rows(StoreSchema.PLACES.all())) {
            StoredObject object = place.value().holdsCold()
                    ? depot.objectAt(place.key(), segment).orElse(null)
                    : null;
            if (object != null
                    && (found == null
                            || DataObjects.writerOf(object.name())
                                    .equals(place.value().writer()))) {
                found = new Found(addressOf(place.value()), object);
            }
        }
        return Optional.ofNullable(found);
    }

    /** It may block. */
    public DataObjects objectsAt(BucketAddress address) {
        return new DataObjects(connections.to(address), key);
    }
}
