package io.flexcache.origin.delegation;

import static java.util.Objects.requireNonNull;

import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.Turns;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.loop.Signal;
import io.flexcache.volume.sharing.SiteClaims;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Holds a request until no delegation is in its way. Each inode has a queue for its data and one for its locks. The
 * request at a queue's head keeps newcomers out while its recalls are answered, so nobody starves. A request waits
 * behind others only while all that it heads is lower in number, so no two wait for each other. Only the loop may call it.
 */
public final class Gate {
    /** How soon a lapsed lease is noticed. */
    private static final Duration TICK = Duration.ofMillis(200);

    private record Line(InodeId inode, boolean locks) implements Comparable<Line> {
        @Override
        public int compareTo(Line other) {
            int order = inode.compareTo(other.inode);
            return order != 0 ? order : Boolean.compare(locks, other.locks);
        }
    }

    /** Whose requests may pass. Unless it is all, no inode is free either. */
    public enum Admitted {
        ALL,
        OWN_CLIENTS,
        NOBODY
    }

    private final Loop loop;
    private final Peers peers;
    private final Delegations delegations;
    private final SiteClaims clients;
    private final NavigableMap<Line, Deque<Ticket>> queues = new TreeMap<>();
    private final Signal readmitted = new Signal();
    private final BlockedFiles blockedFiles;
    private final Turns turns;
    private final Map<Object, Admitted> narrowed = new HashMap<>();
    private Admitted admitted = Admitted.ALL;

    public Gate(Loop loop, Peers peers, Delegations delegations, SiteClaims clients) {
        this.loop = loop;
        this.peers = peers;
        this.delegations = delegations;
        this.clients = clients;
        blockedFiles = new BlockedFiles(loop);
        turns = new Turns(loop);
        delegations.onEnd(blockedFiles::ended);
        delegations.onEnd(ended -> wake(ended.inode()));
        loop.every(TICK, () -> List.copyOf(queues.keySet()).forEach(this::wake));
    }

    /**
     * Repeats the attempt until all that it needs is free, for at most 5 s.
     *
     * @param client the origin's own client that asks, or empty; with null, clients' delegations are left alone
     */
    public <T> CompletableFuture<T> run(
            PeerId site, @Nullable Bytes client, Function<Ticket, CompletableFuture<T>> attempt) {
        var ticket = new Ticket(site, client);
        CompletableFuture<T> result = Attempts.patiently(loop, () -> {
            CompletableFuture<T> underWay = attempt.apply(ticket);
            ticket.end();
            return underWay;
        });
        Futures.when(result, done -> {}, failed -> ticket.end());
        return result;
    }

    /** Several parts may narrow it at once, each under its own name. The narrowest counts. */
    public void admit(Object part, Admitted wanted) {
        narrowed.compute(part, (_, _) -> wanted == Admitted.ALL ? null : wanted);
        Admitted who = narrowed.values().stream().max(Comparator.naturalOrder()).orElse(Admitted.ALL);
        if (admitted != who) {
            admitted = who;
            loop.execute(readmitted::raise);
        }
    }

    /** Whether the site could have the access this instant, with nobody recalled and nobody passed. */
    public boolean isFree(PeerId site, InodeId inode, Access access) {
        for (Delegation held : delegations.of(inode)) {
            if (held.blocks(site, access) || held.conflictsWith(site, access)) {
                return false;
            }
        }
        return admitted == Admitted.ALL
                && !queues.containsKey(new Line(inode, access.isLock()))
                && !isHeldUp(site, access)
                && (site.equals(PeerId.ORIGIN)
                        || !clients.isDelegatedAgainst(inode, Bytes.EMPTY, breaksReadDelegations(access)));
    }

    /** Asks those who are in the way to step aside if they can, and makes nobody wait. */
    public void askToSpare(PeerId site, InodeId inode, Access access) {
        for (Delegation held : delegations.of(inode)) {
            if (held.conflictsWith(site, access)
                    && held.generation() != Protocol.KEPT_FOR_CLIENTS
                    && (held.peer().knows(Protocol.AHEAD)
                            || (access == Access.READ && held.peer().isQuiet()))) {
                delegations.askToSpare(held, access == Access.READ);
            }
        }
        if (clients.of(inode).isEmpty() && !clients.isDelegatedToSilent(inode)) {
            clients.recall(inode, Bytes.EMPTY, breaksReadDelegations(access));
        }
    }

    /** Whether another site has lately waited so long for the inode that its client may be about to ask again. */
    public boolean isOwedToOtherThan(PeerId site, InodeId inode) {
        return turns.isOwedToOtherThan(site, inode);
    }

    private boolean isHeldUp(PeerId site, Access access) {
        return (breaksReadDelegations(access) && !peers.areAllAccountedFor())
                || (access.isLock() && clients.isInGrace() && !site.equals(PeerId.ORIGIN));
    }

    private static boolean breaksReadDelegations(Access access) {
        return access.excludesReaders() || access == Access.QUIET || access == Access.OPEN_TO_CHANGE;
    }

    private void noteWait(Delegation held, PeerId site, Access access) {
        blockedFiles.note(
                held.peer(),
                held.inode(),
                () -> delegations.of(held.inode()).contains(held) && held.blocks(site, access));
    }

    /** Lets whoever heads the inode's queues look again. */
    public void wake(InodeId inode) {
        wake(new Line(inode, false));
        wake(new Line(inode, true));
    }

    private void wake(Line line) {
        if (queues.containsKey(line)) {
            loop.execute(() -> {
                Ticket head = head(line);
                if (head != null && head.lines.stream().allMatch(each -> head.equals(head(each)))) {
                    head.turn.raise();
                }
            });
        }
    }

    private @Nullable Ticket head(Line line) {
        Deque<Ticket> queue = queues.get(line);
        return queue == null ? null : queue.peek();
    }

    public BlockedFiles blockedFiles() {
        return blockedFiles;
    }

    /** The sites that wait, by inode. */
    public Map<InodeId, List<PeerId>> waiting() {
        Map<InodeId, List<PeerId>> waiting = new LinkedHashMap<>();
        queues.forEach((line, queue) -> queue.forEach(ticket ->
                waiting.computeIfAbsent(line.inode, key -> new ArrayList<>()).add(ticket.site)));
        return waiting;
    }

    /** One request's places in the queues. Its methods throw {@link NotYet} while the request must wait. */
    public final class Ticket {
        private final PeerId site;
        private final @Nullable Bytes client;
        private final NavigableSet<Line> lines = new TreeSet<>();
        private final Signal turn = new Signal();
        private final long cameAt = loop.nanos();

        private Ticket(PeerId site, @Nullable Bytes client) {
            this.site = site;
            this.client = client;
        }

        public PeerId site() {
            return site;
        }

        public void need(InodeId inode, Access access) {
            need(List.of(inode), access);
        }

        /** Recalls for all of them at once. */
        public void need(List<InodeId> inodes, Access access) {
            if (admitted != Admitted.ALL && (admitted == Admitted.NOBODY || !site.equals(PeerId.ORIGIN))) {
                leave(lines);
                throw new NotYet(readmitted.next());
            }
            boolean waits = false;
            for (InodeId inode : inodes.size() == 1 ? inodes : new TreeSet<>(inodes)) {
                var line = new Line(inode, access.isLock());
                Ticket head = head(line);
                boolean behind = head != null && !head.equals(this);
                if (behind && !mayPass(inode, access)) {
                    queueBehind(line);
                }
                if (recall(inode, access)) {
                    if (behind) {
                        queueBehind(line);
                    }
                    join(line);
                    waits = true;
                }
            }
            if (waits) {
                throw new NotYet(turn.next());
            }
        }

        /** Whether nobody else waits for the inode. */
        public boolean isAlone(InodeId inode) {
            Deque<Ticket> queue = queues.get(new Line(inode, false));
            return queue == null || queue.stream().allMatch(this::equals);
        }

        /** Those who are being recalled must be able to finish what the recall waits for. */
        private boolean mayPass(InodeId inode, Access access) {
            return access == Access.LOOK || (client != null && clients.isDelegatedTo(inode, client));
        }

        private void queueBehind(Line line) {
            leave(lines.tailSet(line, false));
            join(line);
            throw new NotYet(turn.next());
        }

        /** Says whether anything is in the way. */
        private boolean recall(InodeId inode, Access access) {
            boolean blocked = isHeldUp(site, access);
            if (blocked && breaksReadDelegations(access)) {
                peers.all().stream()
                        .filter(Peer::isUnaccountedFor)
                        .forEach(peer -> blockedFiles.note(peer, inode, peer::isUnaccountedFor));
            }
            for (Delegation held : delegations.of(inode)) {
                if (held.conflictsWith(site, access)) {
                    boolean own = held.peer().id().equals(site);
                    delegations.recall(held, own || access == Access.LOOK || access == Access.READ || access.isLock());
                }
                if (held.blocks(site, access)) {
                    blocked = true;
                    noteWait(held, site, access);
                }
            }
            return (client != null && clients.recall(inode, client, breaksReadDelegations(access))) || blocked;
        }

        private void join(Line line) {
            if (lines.add(line)) {
                queues.computeIfAbsent(line, key -> new ArrayDeque<>()).add(this);
            }
        }

        private void end() {
            lines.forEach(line -> turns.waited(line.inode, site, cameAt));
            leave(lines);
        }

        private void leave(Set<Line> left) {
            for (Line line : List.copyOf(left)) {
                lines.remove(line);
                Deque<Ticket> queue = requireNonNull(queues.get(line));
                queue.remove(this);
                if (queue.isEmpty()) {
                    queues.remove(line);
                }
                wake(line);
            }
        }
    }
}
