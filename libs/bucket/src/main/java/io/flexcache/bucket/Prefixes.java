package io.flexcache.bucket;

import io.flexcache.admin.api.BackupRequest;
import io.flexcache.admin.api.BucketAddress;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.bucket.archive.Archive;
import io.flexcache.bucket.s3.Bucket;
import io.flexcache.bucket.s3.BucketAccess;
import io.flexcache.bucket.s3.BucketError;
import io.flexcache.bucket.shipping.ColdObjects;
import io.flexcache.bucket.shipping.Depot;
import io.flexcache.bucket.shipping.Shipper;
import io.flexcache.bucket.shipping.Tenancy;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.schema.StoreSchema.Place;
import io.flexcache.store.table.Row;
import io.flexcache.volume.UserError;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Consumer;
import java.util.function.Function;

/** The prefixes that an origin uses: its own, any that a request names, and those that it borrows from. Calls block. */
final class Prefixes {
    private final Depot depot;
    private final DataFolder folder;
    private final ColdObjects cold;
    private final Shipper shipper;
    private final Set<Bucket> borrowedForRequests = ConcurrentHashMap.newKeySet();
    /** Whoever moves a segment out has it for reading, so that the hold is not ended under it. */
    private final ReadWriteLock holding = new ReentrantReadWriteLock(true);

    private final Object renewing = new Object();
    private volatile String endpoint = "";
    private volatile String region = "";
    private volatile String volumeName = "";
    private volatile boolean tiers;

    Prefixes(Depot depot, DataFolder folder, ColdObjects cold, Shipper shipper) {
        this.depot = depot;
        this.folder = folder;
        this.cold = cold;
        this.shipper = shipper;
    }

    /** Says whether the service has changed. */
    boolean follow(Settings settings) {
        boolean changed = !endpoint.equals(settings.text(Setting.BUCKET_ENDPOINT));
        endpoint = settings.text(Setting.BUCKET_ENDPOINT);
        region = settings.text(Setting.BUCKET_REGION);
        volumeName = settings.text(Setting.VOLUME_NAME);
        tiers = settings.number(Setting.TIERED_SIZE) > 0;
        return changed;
    }

    private Optional<BucketAddress> own() {
        return cold.own().get();
    }

    /** Runs work with the bucket of a request. The node's own keys go to no other service than its own. */
    <T> T with(BackupRequest request, Function<Bucket, T> work) {
        BucketAddress address = Optional.ofNullable(request.bucket())
                .or(this::own)
                .orElseThrow(() -> new UserError("The origin has no bucket of its own. Give --bucket, or set bucket."));
        if (request.keys() == null) {
            if (own().filter(known -> known.endpoint().equals(address.endpoint()))
                    .isEmpty()) {
                throw new UserError("The request for %s needs keys.".formatted(address));
            }
            return work.apply(cold.connections().to(address));
        }
        var bucket = new Bucket(address, BucketAccess.of(request.keys()));
        borrowedForRequests.add(bucket);
        try (bucket) {
            return work.apply(bucket);
        } finally {
            borrowedForRequests.remove(bucket);
        }
    }

    Tenancy claim(Bucket bucket) {
        return tenancy(Archive.claim(bucket, folder.nodeId()));
    }

    Tenancy existing(Bucket bucket) {
        return tenancy(Archive.existing(bucket).requireOwner(folder.nodeId()));
    }

    private Tenancy tenancy(Archive archive) {
        String name = volumeName.isEmpty() ? folder.nodeId().toString() : "\"" + volumeName + "\"";
        return new Tenancy(
                depot,
                archive,
                cold.key(),
                own().equals(Optional.of(archive.bucket().address())),
                "The origin of " + name,
                renewing);
    }

    /** Runs work that needs a hold on the origin's own prefix. */
    void withOwnHeld(Consumer<Tenancy> work) {
        holding.readLock().lock();
        try {
            with(BackupRequest.OWN, bucket -> {
                Tenancy to = claim(bucket);
                to.hold();
                work.accept(to);
                return true;
            });
        } finally {
            holding.readLock().unlock();
        }
    }

    /** Ends the hold as far as cold data allows. No backup may be under way, here and in what follows. */
    void relax(Tenancy at) {
        holding.writeLock().lock();
        try {
            at.relax(
                    shipper.forgetDead(at.place(), at.writer(), false),
                    tiers && at.row().holdsCold());
        } finally {
            holding.writeLock().unlock();
        }
    }

    /** Deletes what nobody needs, and gives its bytes. */
    long tidy(Tenancy at) {
        at.hold();
        at.relax(shipper.forgetDead(at.place(), at.writer(), false), true);
        long freed = shipper.sweep(at);
        relax(at);
        return freed;
    }

    /** Tidies the origin's own prefixes that have cold data, and leaves those of other volumes that it needs no more. */
    void tidyAll() {
        // The address of its own may have changed.
        own().map(cold.connections()::to)
                .flatMap(Archive::find)
                .ifPresent(archive -> tenancy(archive.requireOwner(folder.nodeId())));
        for (Row<Long, Place> place : depot.get(this::withCold)) {
            if (own().equals(Optional.of(ColdObjects.addressOf(place.value())))) {
                find(place).ifPresent(found -> tidy(tenancy(found)));
            } else {
                leaveIfUnneeded(moved(place));
            }
        }
    }

    private Optional<Archive> find(Row<Long, Place> place) {
        return Archive.find(cold.connections().to(ColdObjects.addressOf(place.value())))
                .filter(found -> found.place() == place.key());
    }

    /** A prefix that it borrows from may be at the service that the settings name now. */
    private Row<Long, Place> moved(Row<Long, Place> place) {
        var there = new BucketAddress(place.value().url(), endpoint, region);
        var candidate = new Row<>(place.key(), place.value().at(there.url(), there.endpoint(), there.region()));
        try {
            if (endpoint.isEmpty()
                    || there.endpoint().equals(place.value().endpoint())
                    || find(candidate).isEmpty()) {
                return place;
            }
        } catch (BucketError _) {
            return place;
        }
        depot.commit(tables -> tables.put(StoreSchema.PLACES, candidate.key(), candidate.value()));
        return candidate;
    }

    /** It may have been the origin's own a moment ago, with a segment still on its way there. */
    private void leaveIfUnneeded(Row<Long, Place> place) {
        holding.writeLock().lock();
        try {
            if (shipper.forgetDead(place.key(), place.value().writer(), true) == Tenancy.Reliance.NONE) {
                find(place).ifPresent(found -> tenancy(found).relax(Tenancy.Reliance.NONE, false));
                depot.commit(tables -> tables.delete(StoreSchema.PLACES, place.key()));
            }
        } finally {
            holding.writeLock().unlock();
        }
    }

    /** Only the loop may call it. */
    List<Row<Long, Place>> withCold() {
        return depot.store().tables().rows(StoreSchema.PLACES.all()).stream()
                .filter(place -> place.value().holdsCold())
                .toList();
    }

    /** The prefixes beside its own that cold data may be read from. Only the loop may call it. */
    List<String> sources() {
        return withCold().stream()
                .map(place -> place.value().url())
                .filter(url -> own().filter(known -> known.url().equals(url)).isEmpty())
                .toList();
    }

    void close() {
        cold.connections().close();
        borrowedForRequests.forEach(Bucket::close);
    }
}
