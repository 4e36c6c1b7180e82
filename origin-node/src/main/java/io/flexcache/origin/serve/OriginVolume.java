package io.flexcache.origin.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.origin.Origin;
import io.flexcache.origin.change.Changes;
import io.flexcache.origin.delegation.Access;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.peering.PeerId;
import io.flexcache.store.Store;
import io.flexcache.store.data.Extent;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Names;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.ReadResult;
import io.flexcache.volume.Seeks;
import io.flexcache.volume.Space;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Plan;
import io.flexcache.volume.sharing.Sharing;
import io.flexcache.volume.sharing.SiteClaims;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The origin's {@link Volume}. */
public final class OriginVolume implements Volume {
    private final Origin origin;
    private final Store store;
    private final SiteClaims clients;
    private final OriginSharing sharing;

    public OriginVolume(Origin origin) {
        this.origin = origin;
        store = origin.store();
        clients = origin.clients();
        sharing = new OriginSharing(origin);
    }

    @Override
    public UUID volumeId() {
        return origin.offers().volumeId();
    }

    @Override
    public UUID nodeId() {
        return volumeId();
    }

    @Override
    public long writeVerifier() {
        return origin.timeline().run();
    }

    private <T> CompletableFuture<T> reading(
            @Nullable Bytes client, Function<Gate.Ticket, CompletableFuture<T>> attempt) {
        return origin.loop().submit(() -> store.settled(origin.gate().run(PeerId.ORIGIN, client, attempt)));
    }

    private Attributes look(Gate.Ticket ticket, InodeId id) {
        ticket.need(id, Access.LOOK);
        origin.grants().used(PeerId.ORIGIN, id);
        return clients.visible(store.tree().get(id));
    }

    @Override
    public CompletableFuture<Attributes> attributes(InodeId inode) {
        return reading(null, ticket -> completedFuture(look(ticket, inode)));
    }

    @Override
    public CompletableFuture<Attributes> lookup(Caller caller, InodeId directory, Bytes name) {
        return reading(
                null,
                ticket -> completedFuture(look(
                        ticket,
                        Names.resolveDots(caller, look(ticket, directory), name)
                                .or(() -> store.directories()
                                        .find(directory, name)
                                        .map(Entry::inode))
                                .orElseThrow(() -> new VolumeException(Failure.NO_SUCH_NAME)))));
    }

    @Override
    public CompletableFuture<Listing> list(Caller caller, InodeId directory, long afterCookie, int limit) {
        int count = Math.clamp(limit, 1, MAX_LISTING_ENTRIES);
        return reading(null, ticket -> {
            Attributes attributes = look(ticket, directory);
            Permissions.requireList(caller, attributes);
            origin.oversight().read(caller, attributes);
            List<Entry> entries = store.directories().list(directory, afterCookie, count + 1);
            return completedFuture(Listing.of(
                    attributes,
                    entries,
                    count,
                    true,
                    id -> origin.gate().isFree(PeerId.ORIGIN, id, Access.LOOK)
                            ? store.tree().find(id)
                            : Optional.empty()));
        });
    }

    @Override
    public CompletableFuture<ReadResult> read(Caller caller, InodeId file, long offset, ByteBuffer into) {
        return reading(caller.client(), ticket -> {
            Attributes attributes = look(ticket, file);
            Permissions.requireRead(caller, attributes);
            origin.oversight().read(caller, attributes);
            ReadResult result = ReadResult.of(attributes, offset, into);
            if (result.count() == 0) {
                return completedFuture(result);
            }
            List<Extent> extents = store.extents().list(file.value(), offset, offset + result.count());
            return store.reader().read(extents, offset, into).thenApply(damage -> {
                damage.forEach(found -> Origin.reportDamage(store, found.extent()));
                if (!damage.isEmpty()
                        || extents.stream().mapToLong(Extent::length).sum() != result.count()) {
                    throw new VolumeException(Failure.IO);
                }
                return result;
            });
        });
    }

    @Override
    public CompletableFuture<Long> seek(Caller caller, InodeId file, long offset, boolean hole) {
        return reading(caller.client(), ticket -> {
            Attributes attributes = look(ticket, file);
            Seeks.requireWithin(caller, attributes, offset);
            return completedFuture(Seeks.answer(
                    attributes,
                    store.extents()
                            .seek(file.value(), offset, attributes.size(), hole)
                            .offset(),
                    hole));
        });
    }

    @Override
    public CompletableFuture<Outcome> mutate(Caller caller, Mutation mutation) {
        return change(caller, mutation, outcome -> store.syncVisible().thenApply(synced -> outcome.asStable()));
    }

    @Override
    public CompletableFuture<Outcome> writeUnstable(Caller caller, Mutation.Write write) {
        return change(caller, write, CompletableFuture::completedFuture);
    }

    private CompletableFuture<Outcome> change(
            Caller caller, Mutation mutation, Function<Outcome, CompletableFuture<Outcome>> finish) {
        return origin.loop()
                .submit(() -> origin.gate()
                        .run(PeerId.ORIGIN, caller.client(), ticket -> {
                            Changes.Admitted admitted =
                                    origin.changes().plan(ticket, caller, mutation, clients::visible);
                            Plan plan = admitted.plan();
                            if (plan.effects().isEmpty()) {
                                return store.settled(
                                        completedFuture(plan.outcome().asStable()));
                            }
                            origin.changes().apply(PeerId.ORIGIN, caller.uid(), admitted, () -> {});
                            for (InodeId changed : plan.changed()) {
                                origin.grants().used(PeerId.ORIGIN, changed);
                                origin.orphans().check(changed);
                            }
                            return finish.apply(plan.outcome());
                        })
                        .exceptionallyCompose(refusal -> store.settled(failedFuture(refusal))));
    }

    @Override
    public CompletableFuture<Void> commit() {
        return origin.loop().submit(store::sync);
    }

    @Override
    public CompletableFuture<Space> space() {
        return origin.loop().call(origin.credits()::space);
    }

    @Override
    public Sharing sharing() {
        return sharing;
    }
}
