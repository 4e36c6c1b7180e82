package io.flexcache.origin.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.origin.damage.Damaged;
import io.flexcache.origin.delegation.Access;
import io.flexcache.origin.delegation.ClaimRules;
import io.flexcache.origin.delegation.Gate;
import io.flexcache.origin.delegation.Grants;
import io.flexcache.origin.oversight.Oversight;
import io.flexcache.peering.PeerId;
import io.flexcache.store.Store;
import io.flexcache.store.schema.Extent;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Listing;
import io.flexcache.volume.Names;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.ReadResult;
import io.flexcache.volume.Seeks;
import io.flexcache.volume.Volume;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.SiteClaims;
import io.flexcache.volume.sharing.Use;
import io.flexcache.volume.windows.WindowsCalls;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads for the origin's own clients, once no cache has anything newer. Any thread may call it. */
public final class Reader {

    private final Loop loop;
    private final Store store;
    private final SiteClaims clients;
    private final Gate gate;
    private final Grants grants;
    private final Oversight oversight;
    private final ClaimRules rules;

    public Reader(
            Loop loop,
            Store store,
            SiteClaims clients,
            Gate gate,
            Grants grants,
            Oversight oversight,
            ClaimRules rules) {
        this.rules = rules;
        this.loop = loop;
        this.store = store;
        this.clients = clients;
        this.gate = gate;
        this.grants = grants;
        this.oversight = oversight;
    }

    private <T> CompletableFuture<T> reading(
            InodeId inode, @Nullable Bytes client, Function<Gate.Ticket, CompletableFuture<T>> attempt) {
        return loop.submit(() -> store.visibility().about(inode, gate.run(PeerId.ORIGIN, client, attempt)));
    }

    private Attributes look(Gate.Ticket ticket, InodeId id) {
        ticket.need(id, Access.LOOK);
        grants.used(PeerId.ORIGIN, id);
        return clients.visible(store.tree().get(id));
    }

    CompletableFuture<Attributes> attributes(InodeId inode) {
        return reading(inode, null, ticket -> completedFuture(look(ticket, inode)));
    }

    CompletableFuture<Attributes> lookup(Caller caller, InodeId directory, Bytes name) {
        Function<Gate.Ticket, CompletableFuture<Attributes>> attempt = ticket -> completedFuture(look(
                ticket,
                Names.resolveDots(caller, look(ticket, directory), name)
                        .or(() -> store.directories().find(directory, name).map(Entry::inode))
                        .orElseThrow(() -> new VolumeException(Failure.NO_SUCH_NAME))));
        return loop.submit(
                () -> store.visibility().lookedUp(directory, gate.run(PeerId.ORIGIN, null, attempt), found -> found));
    }

    CompletableFuture<WindowsCalls.Named> find(Caller caller, InodeId directory, Bytes name) {
        Function<Gate.Ticket, CompletableFuture<WindowsCalls.Named>> attempt = ticket -> {
            Optional<InodeId> dots = Names.resolveDots(caller, look(ticket, directory), name);
            if (dots.isPresent()) {
                return completedFuture(new WindowsCalls.Named(name, look(ticket, dots.get())));
            }
            Entry entry = store.directories()
                    .findIgnoringCase(directory, name)
                    .orElseThrow(() -> new VolumeException(Failure.NO_SUCH_NAME));
            return completedFuture(new WindowsCalls.Named(entry.name(), look(ticket, entry.inode())));
        };
        return loop.submit(() -> store.visibility()
                .lookedUp(directory, gate.run(PeerId.ORIGIN, null, attempt), WindowsCalls.Named::inode));
    }

    /** A cache that has moved an inode holds it, so looking at each on the way brings every move in. */
    CompletableFuture<Optional<List<Bytes>>> path(InodeId inode) {
        return loop.submit(() -> store.visibility()
                .settled(gate.run(
                        PeerId.ORIGIN,
                        null,
                        ticket -> completedFuture(store.tree().checkedPath(inode, step -> look(ticket, step))))));
    }

    CompletableFuture<Listing> list(Caller caller, InodeId directory, long afterCookie, int limit) {
        int count = Math.clamp(limit, 1, Volume.MAX_LISTING_ENTRIES);
        Function<Gate.Ticket, CompletableFuture<Listing>> attempt = ticket -> {
            Attributes attributes = look(ticket, directory);
            Permissions.requireList(caller, attributes);
            oversight.read(caller, attributes);
            List<Entry> entries = store.directories().list(directory, afterCookie, count + 1);
            return completedFuture(Listing.of(
                    attributes,
                    entries,
                    count,
                    true,
                    id -> gate.isFree(PeerId.ORIGIN, id, Access.LOOK)
                            ? store.tree().find(id)
                            : Optional.empty()));
        };
        return loop.submit(() -> store.visibility().settled(gate.run(PeerId.ORIGIN, null, attempt)));
    }

    CompletableFuture<ReadResult> read(Caller caller, InodeId file, long offset, ByteBuffer into) {
        return reading(file, caller.client(), ticket -> {
            Attributes attributes = look(ticket, file);
            Permissions.requireRead(caller, attributes);
            rules.requireUnopposed(PeerId.ORIGIN, List.of(Use.reading(caller, file, offset, into.remaining())));
            oversight.read(caller, attributes);
            ReadResult result = ReadResult.of(attributes, offset, into);
            if (result.count() == 0) {
                return completedFuture(result);
            }
            List<Extent> extents = store.extents().list(file.value(), offset, offset + result.count());
            return Damaged.readOrFail(store, extents, offset, into, result);
        });
    }

    CompletableFuture<Long> seek(Caller caller, InodeId file, long offset, boolean hole) {
        return reading(file, caller.client(), ticket -> {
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
}
