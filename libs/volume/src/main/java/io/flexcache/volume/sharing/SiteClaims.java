package io.flexcache.volume.sharing;

import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.loop.Signal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The opens, locks and delegations of one node's own clients. Only the loop may call it. */
public final class SiteClaims {
    public static final int MAX_CLAIMS = 200_000;
    /** Each change to a file's claims looks at all of them. */
    public static final int MAX_CLAIMS_PER_FILE = 10_000;

    private final Map<InodeId, List<Claim>> claims = new LinkedHashMap<>();
    private final Map<InodeId, List<ClientDelegation>> delegations = new LinkedHashMap<>();
    private final Set<ClientDelegation> recalled = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Signal returned = new Signal();
    private final SilentClients silent = new SilentClients();

    /** The clients that may still hold delegations from before the restart, with stand-ins for those. */
    private final Map<Bytes, List<ClientDelegation>> reclaiming = new LinkedHashMap<>();

    private int count;
    private int enforced;
    private boolean inGrace = true;

    /** Stands for a delegation from before the restart. Its holder cannot be called until it comes back by itself. */
    public record Earlier(InodeId file, Bytes client, boolean isWrite) implements ClientDelegation {
        @Override
        public void recall() {}
    }

    public SilentClients silent() {
        return silent;
    }

    public List<Claim> of(InodeId file) {
        return claims.getOrDefault(file, List.of());
    }

    public Map<InodeId, List<Claim>> all() {
        return Collections.unmodifiableMap(claims);
    }

    public void add(InodeId file, Claim claim) {
        change(file, held -> Claims.with(held, claim));
    }

    /** Even a release is held to the bounds, when it splits a lock in two. */
    public void change(InodeId file, UnaryOperator<List<Claim>> change) {
        List<Claim> next = change.apply(of(file));
        if (next.size() > of(file).size() && (count >= MAX_CLAIMS || next.size() > MAX_CLAIMS_PER_FILE)) {
            throw new VolumeException(Failure.TOO_MANY_CLAIMS);
        }
        set(file, next);
    }

    private void set(InodeId file, List<Claim> next) {
        count += next.size() - of(file).size();
        enforced += countEnforced(next) - countEnforced(of(file));
        claims.compute(file, (key, before) -> next.isEmpty() ? null : next);
    }

    private static int countEnforced(List<Claim> claims) {
        int found = 0;
        for (Claim claim : claims) {
            found += claim.enforced() ? 1 : 0;
        }
        return found;
    }

    public boolean hasEnforced() {
        return enforced > 0;
    }

    /** Refuses uses that these clients' enforced claims forbid. */
    public void requireUnopposed(List<Use> uses) {
        uses.forEach(use -> use.requireUnopposedBy(of(use.file())));
    }

    /** Refuses a create whose open would pass the bound. */
    public void requireRoomFor(Caller caller) {
        if (caller.terms().opens() != null && count >= MAX_CLAIMS) {
            throw new VolumeException(Failure.TOO_MANY_CLAIMS);
        }
    }

    /** Enters the open that a create asked for, and says whether there was one. */
    public boolean opened(Caller caller, Outcome outcome) {
        Claim.Open open = caller.terms().opens();
        if (open == null || !outcome.created()) {
            return false;
        }
        set(outcome.subject().id(), Claims.with(of(outcome.subject().id()), open));
        return true;
    }

    /** Drops all that a client holds, and gives the files concerned. */
    public Set<InodeId> release(Bytes client) {
        Set<InodeId> files = new LinkedHashSet<>();
        claims.forEach((file, held) -> {
            if (held.stream().anyMatch(claim -> claim.owner().client().equals(client))) {
                files.add(file);
            }
        });
        files.forEach(file -> set(file, Claims.withoutClient(of(file), client)));
        for (ClientDelegation delegation :
                delegations.values().stream().flatMap(List::stream).toList()) {
            if (delegation.client().equals(client)) {
                files.add(delegation.file());
                undelegate(delegation);
            }
        }
        return files;
    }

    /** Whether a client has the file open, or may have without the node's knowing. */
    public boolean mayBeOpen(InodeId file) {
        return inGrace || claims.containsKey(file) || delegations.containsKey(file);
    }

    /** A file without a name is gone, but for those who have it open. */
    public Attributes visible(Attributes inode) {
        if (inode.links() == 0 && !mayBeOpen(inode.id())) {
            throw new VolumeException(Failure.STALE);
        }
        return inode;
    }

    public boolean isInGrace() {
        return inGrace;
    }

    public void endGrace() {
        inGrace = false;
    }

    /** Notes at a start that a client may reclaim, and which delegations it may hold. These are waited for like any. */
    public void expect(Bytes client, List<Earlier> held) {
        reclaiming.put(client, List.copyOf(held));
        held.forEach(this::enter);
    }

    public boolean expectsDelegations(Bytes client) {
        return !reclaiming.getOrDefault(client, List.of()).isEmpty();
    }

    public List<Bytes> expected() {
        return List.copyOf(reclaiming.keySet());
    }

    /** Stops waiting for a client's earlier delegations, and gives them. */
    public List<ClientDelegation> stopExpecting(Bytes client) {
        List<ClientDelegation> held = Objects.requireNonNullElse(reclaiming.remove(client), List.of());
        held.forEach(this::undelegate);
        return held;
    }

    /** Records it unless another client's delegation, open or lock, here or among those given, is in the way. */
    public boolean delegate(ClientDelegation wanted, List<Claim> foreign) {
        List<ClientDelegation> held = delegations.getOrDefault(wanted.file(), List.of());
        boolean contested = held.stream()
                        .anyMatch(other ->
                                recalled.contains(other) || conflicts(other, wanted.client(), wanted.isWrite()))
                || Stream.concat(
                                foreign.stream(),
                                of(wanted.file()).stream()
                                        .filter(claim -> !claim.owner().client().equals(wanted.client())))
                        .anyMatch(claim -> wanted.isWrite() || isExcluding(claim));
        if (!contested) {
            enter(wanted);
        }
        return !contested;
    }

    private void enter(ClientDelegation delegation) {
        delegations.merge(
                delegation.file(),
                List.of(delegation),
                (held, one) -> Stream.concat(held.stream(), one.stream()).toList());
    }

    /** Whether a claim is one that a read delegation promises nobody else has. */
    public static boolean isExcluding(Claim claim) {
        return switch (claim) {
            case Claim.Open open -> open.changes() || (open.deny() & Claim.Open.READ) != 0;
            case Claim.Lock lock -> lock.exclusive();
        };
    }

    public void undelegate(ClientDelegation delegation) {
        recalled.remove(delegation);
        delegations.computeIfPresent(delegation.file(), (file, held) -> {
            List<ClientDelegation> rest = new ArrayList<>(held);
            rest.remove(delegation);
            return rest.isEmpty() ? null : rest;
        });
        returned.raise();
    }

    public Set<InodeId> delegatedFiles() {
        return new LinkedHashSet<>(delegations.keySet());
    }

    public List<ClientDelegation> delegationsOf(InodeId file) {
        return delegations.getOrDefault(file, List.of());
    }

    public boolean isDelegatedTo(InodeId file, Bytes client) {
        return delegations.getOrDefault(file, List.of()).stream()
                .anyMatch(held -> held.client().equals(client));
    }

    /** Whether a recall would cost a silent client its delegation, and the locks that it keeps under it. */
    public boolean isDelegatedToSilent(InodeId file) {
        return delegationsOf(file).stream().anyMatch(held -> silent().contains(held.client()));
    }

    /** Whether other clients hold delegations that a read, or a change, would break. */
    public boolean isDelegatedAgainst(InodeId file, Bytes client, boolean changing) {
        return delegations.getOrDefault(file, List.of()).stream().anyMatch(held -> conflicts(held, client, changing));
    }

    /** Recalls those delegations, and says whether there were any. */
    public boolean recall(InodeId file, Bytes client, boolean changing) {
        return recall(file, held -> conflicts(held, client, changing));
    }

    private boolean recall(InodeId file, Predicate<ClientDelegation> inTheWay) {
        boolean any = false;
        for (ClientDelegation held : delegations.getOrDefault(file, List.of())) {
            if (inTheWay.test(held)) {
                any = true;
                if (recalled.add(held)) {
                    held.recall();
                }
            }
        }
        return any;
    }

    /** Recalls all that a read delegation could not back, and says whether there were any. */
    public boolean recallAllButReadLeases(InodeId file) {
        return recall(file, held -> !isReadLease(held));
    }

    /** Whether a recall would cost a client more than what it has cached. */
    public boolean hasMoreThanReadLeases(InodeId file) {
        return !delegationsOf(file).stream().allMatch(SiteClaims::isReadLease);
    }

    private static boolean isReadLease(ClientDelegation held) {
        return held.isLease() && !held.isWrite();
    }

    /** Recalls them, and throws {@link NotYet} until they are back. */
    public void requireUndelegated(InodeId file, Bytes client, boolean changing) {
        if (recall(file, client, changing)) {
            throw new NotYet(returned.next());
        }
    }

    /** A stand-in may be one too many, so two clients that are both reclaiming could otherwise wait for each other. */
    private boolean conflicts(ClientDelegation held, Bytes client, boolean changing) {
        return (changing || held.isWrite())
                && !held.client().equals(client)
                && !(held instanceof Earlier && reclaiming.containsKey(client));
    }
}
