package io.flexcache.smb.file.lease;

import io.flexcache.smb.call.Clients;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.name.Place;
import io.flexcache.smb.file.open.Groups;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.smb.file.open.Target;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.CaseFolding;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Sharing;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The table of leases and oplocks: who has which, and what a new open gets. Only the server's loop may call it. */
public final class Leases {
    private final Opens opens;
    private final Map<LeaseKey, Lease> byKey = new HashMap<>();
    private final Map<Open, Lease> byOpen = new HashMap<>();
    private final Groups<InodeId, Lease> byFile = new Groups<>();

    /** The files for which a grant is being prepared, and whether they have changed since. */
    private final Map<InodeId, Boolean> preparing = new HashMap<>();

    final Backings backings;
    final Breaks breaks;
    private Consumer<Open> uncached = _ -> {};

    public Leases(Loop loop, Sharing sharing, Bytes client, Clients clients, Opens opens) {
        this.opens = opens;
        backings = new Backings(loop, sharing, client, this::recalled);
        breaks = new Breaks(loop, clients, this::shrunk);
    }

    /** Names who hears of a disconnected open whose handle may no longer be cached. */
    public void onUncached(Consumer<Open> listener) {
        uncached = listener;
    }

    /**
     * Refuses a key that is another path's (MS-SMB2 section 3.3.5.9.8). A path that has come to lead to another file keeps
     * its key, whose lease is broken.
     *
     * @param target null for a file that is yet to be made
     */
    public void requireOwnKey(Wish wish, @Nullable Target target, Place place, Bytes stream) {
        keyed(wish.key()).filter(lease -> !lease.target.equals(target)).ifPresent(lease -> {
            Status.INVALID_PARAMETER.raiseIf(lease.opens.stream()
                    .noneMatch(open -> folded(open.place(), open.stream()).equals(folded(place, stream))));
            Futures.detach(breaks.take(lease, Caching.ALL));
        });
    }

    private static List<Bytes> folded(Place place, Bytes stream) {
        return Stream.concat(place.names().stream(), Stream.of(stream))
                .map(CaseFolding::fold)
                .toList();
    }

    /**
     * Grants what can be granted of the wish. It must run in the file's turn.
     *
     * @param locked says whether the file has byte-range locks
     * @param look reads what the client will cache, once no other site can change that unnoticed
     */
    public <T> CompletableFuture<T> grant(
            Open open, Wish wish, BooleanSupplier locked, Supplier<CompletableFuture<T>> look) {
        if (wish.key() == null && wish.state() == Caching.NONE) {
            return look.get();
        }
        InodeId file = open.data();
        preparing.put(file, false);
        return backings.acquire(file, allowed(open, wish, locked))
                .thenCompose(_ -> look.get())
                .thenApply(seen -> {
                    Status.FILE_CLOSED.raiseIf(open.isClosed());
                    int backed = preparing.getOrDefault(file, true) ? Caching.NONE : backings.firm(file);
                    var possible =
                            new Wish(wish.key(), wish.state() & backed, wish.version(), wish.parentKey(), wish.epoch());
                    enter(open, wish, allowed(open, possible, locked));
                    return seen;
                })
                .whenComplete((_, _) -> {
                    preparing.remove(file);
                    trim(open.target());
                });
    }

    private int allowed(Open open, Wish wish, BooleanSupplier locked) {
        List<Lease> others = on(open.data()).stream()
                .filter(lease -> !lease.isKeyed(wish.key()))
                .toList();
        boolean alone = opens.onBase(open.base()).stream()
                .filter(other -> !other.equals(open) && other.data().equals(open.data()))
                .allMatch(other -> !Granting.disturbs(other.mode(), wish.key() == null)
                        || (wish.key() != null && wish.key().equals(keyOf(other))));
        return Granting.allowed(wish, others, alone, locked.getAsBoolean());
    }

    private void enter(Open open, Wish wish, int allowed) {
        Lease lease = keyed(wish.key()).orElseGet(() -> new Lease(wish, open.target()));
        if (!lease.target.equals(open.target())) {
            return;
        }
        int state = lease.breaking != null ? lease.state : Granting.upgraded(lease.state, wish.state(), allowed);
        if (state != lease.state) {
            lease.state = state;
            lease.epoch++;
        }
        lease.opens.add(open);
        byOpen.put(open, lease);
        byFile.add(open.data(), lease);
        if (lease.key != null) {
            byKey.put(lease.key, lease);
        }
    }

    /** Ends the open's lease, if no other open has it. */
    public void closed(Open open) {
        Lease lease = byOpen.remove(open);
        if (lease == null) {
            return;
        }
        lease.opens.remove(open);
        if (lease.opens.isEmpty()) {
            byFile.remove(open.data(), lease);
            if (lease.key != null) {
                byKey.remove(lease.key);
            }
            breaks.end(lease, Caching.NONE);
        }
    }

    /** Says that the open has lost its client, who can no longer answer a break. */
    public void disconnected(Open open) {
        Lease lease = byOpen.get(open);
        if (lease != null && lease.breaking != null && lease.opens.stream().allMatch(each -> each.tree() == null)) {
            breaks.end(lease, Caching.NONE);
        }
    }

    public boolean cachesHandle(Open open) {
        return of(open).filter(lease -> lease.has(Caching.HANDLE)).isPresent();
    }

    public @Nullable LeaseKey keyOf(Open open) {
        return of(open).map(lease -> lease.key).orElse(null);
    }

    /** The OplockLevel of a create's response. */
    public int levelOf(Open open) {
        return of(open).map(lease -> lease.isOplock() ? Caching.levelOf(lease.state) : Caching.LEASE_LEVEL)
                .orElse(0);
    }

    /** The data of that response's lease context. */
    public Optional<Out> contextOf(Open open) {
        return of(open).filter(lease -> !lease.isOplock()).map(Lease::context);
    }

    Optional<Lease> of(Open open) {
        return Optional.ofNullable(byOpen.get(open));
    }

    Optional<Lease> keyed(@Nullable LeaseKey key) {
        return Optional.ofNullable(key).map(byKey::get);
    }

    List<Lease> on(InodeId file) {
        return byFile.of(file);
    }

    /** Keeps a grant in the making from resting on what it saw before this change. */
    void changed(InodeId file) {
        preparing.replace(file, true);
    }

    private void recalled(InodeId file, int caching) {
        if (caching != Caching.WRITE) {
            changed(file);
        }
        List<Lease> leases = on(file);
        for (Lease lease : leases) {
            // The other site would meet the share mode of a handle that is only cached, and has no way to ask again.
            boolean inTheWay = lease.has(caching)
                    && lease.opens.stream()
                            .map(Open::mode)
                            .anyMatch(mode -> mode.uses() > Claim.Open.READ || (mode.denies() & Claim.Open.READ) != 0);
            Futures.detach(breaks.take(lease, caching | (inTheWay ? Caching.HANDLE : 0)));
        }
        if (leases.isEmpty()) {
            backings.trim(file, Caching.NONE);
        } else {
            trim(leases.getFirst().target);
        }
    }

    private void shrunk(Lease lease) {
        if (!lease.has(Caching.HANDLE)) {
            lease.opens.stream()
                    .filter(open -> open.tree() == null && !open.isClosed())
                    .toList()
                    .forEach(uncached);
        }
        trim(lease.target);
    }

    /** The handles that the client closed in answer to a break must be gone before another site is let in. */
    private void trim(Target target) {
        InodeId file = target.data();
        Futures.always(opens.released(target.base()), () -> {
            if (!preparing.containsKey(file) || backings.isRecalled(file)) {
                backings.trim(
                        file, on(file).stream().mapToInt(lease -> lease.state).reduce(0, (a, b) -> a | b));
            }
        });
    }
}
