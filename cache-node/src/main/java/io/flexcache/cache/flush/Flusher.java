package io.flexcache.cache.flush;

import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.link.Window;
import io.flexcache.peering.Lane;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.log.Log;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sends the journal to the origin. The backlog goes in number order on the bulk lane, and what a recall's closure lacks
 * goes there ahead of it. Only a small closure takes the control lane, whether or not the bulk lane has sent it, and the
 * bulk lane does not pass a change of that closure until it is acknowledged; so no change arrives before one that it
 * depends on. Only the loop may call it.
 */
public final class Flusher {
    private static final Logger LOG = Logger.getLogger(Flusher.class.getName());
    /** A small backlog lingers, so that it travels in batches and a short-lived file need not travel at all. */
    private static final Duration LINGER = Duration.ofMillis(500);

    private static final Duration RETRY = Duration.ofSeconds(1);
    private static final long BATCH_BYTES = 512 << 10;

    /** A backlog this large is sent at once. */
    private static final long LINGERING_BYTES = 4 << 20;

    /** All that the control lane has under way: a small file and its folder, and three seconds of the slowest link. */
    private static final long CONTROL_BYTES = 96 << 10;

    private final Loop loop;
    private final Store store;
    private final OriginLink link;
    private final Journal journal;
    private @Nullable Sending sending;
    /** Changes above this have never left, unless they were hurried. */
    private long sentUpTo;

    private long eagerUpTo;
    private boolean timed;

    public Flusher(Loop loop, Store store, OriginLink link, Journal journal) {
        this.loop = loop;
        this.store = store;
        this.link = link;
        this.journal = journal;
        sentUpTo = journal.nextNumber();
        link.sending().onWider(this::wake);
    }

    public void linkUp() {
        sending = new Sending();
        wake();
    }

    public void linkDown() {
        if (sending != null) {
            sentUpTo = Stream.concat(sending.onControl.stream(), sending.ahead.stream())
                    .reduce(sentUpTo, Math::max);
        }
        sending = null;
    }

    /** Why the disk takes no writes or gives no dirty data, or null. */
    public @Nullable String problem() {
        if (store.problem() != null) {
            return store.problem();
        }
        return sending == null
                ? null
                : sending.control.problem != null ? sending.control.problem : sending.bulk.problem;
    }

    /** Whether the origin cannot have the change. */
    public boolean isUnsent(long number) {
        return number > sentUpTo && (sending == null || !sending.isHurried(number));
    }

    /** Sends a change and those that it depends on ahead of the backlog. */
    public void hurry(long number) {
        if (sending != null && journal.contains(number) && !sending.isHurried(number)) {
            sending.hurry(number);
            wake();
        }
    }

    /** Whether a change and those that it depends on are so small that hurrying them takes about a round trip. */
    public boolean isQuick(long number) {
        return !journal.contains(number)
                || journal.closureWithin(number, _ -> false, CONTROL_BYTES).isPresent();
    }

    /** Lets nothing that is dirty now linger. */
    public void sendAll() {
        eagerUpTo = journal.nextNumber();
        wake();
    }

    /** Says that there may be something to send. */
    public void wake() {
        Sending now = sending;
        if (now != null && !now.scheduled) {
            now.scheduled = true;
            loop.execute(now::pump);
        }
    }

    private void wakeAfter(Duration delay) {
        if (!timed) {
            timed = true;
            loop.after(delay, () -> {
                timed = false;
                wake();
            });
        }
    }

    /** Gives the inodes that have fewer dirty changes now. */
    public Set<InodeId> acknowledged(List<Long> numbers) {
        // The origin has all that an acknowledged change depends on, even if word of that was lost.
        Set<InodeId> inodes = new LinkedHashSet<>();
        store.tables().atomically(() -> {
            for (long number : numbers) {
                for (Journal.Dirty dirty : journal.closure(number, known -> false)) {
                    remove(dirty);
                    dirty.steps().forEach(step -> inodes.add(step.inode()));
                }
            }
        });
        return inodes;
    }

    /** Takes a change out of the journal, and out of whatever is under way. */
    public void remove(Journal.Dirty dirty) {
        journal.remove(dirty);
        if (sending != null) {
            sending.controlBytes -= sending.onControl.contains(dirty.number()) ? dirty.wireBytes() : 0;
            sending.onControl.remove(dirty.number());
            sending.ahead.remove(dirty.number());
            sending.control.arrived(dirty.number());
            sending.bulk.arrived(dirty.number());
            wake();
        }
    }

    /** What one session has sent. */
    private final class Sending {
        /** The unacknowledged changes that recalls have given to each lane. */
        final Set<Long> onControl = new HashSet<>();

        final Set<Long> ahead = new HashSet<>();
        final Pipe control = new Pipe(Lane.CONTROL);
        final Pipe bulk = new Pipe(Lane.BULK);
        long backlogSentUpTo;
        long controlBytes;
        boolean scheduled;

        boolean isHurried(long number) {
            return onControl.contains(number) || ahead.contains(number);
        }

        void hurry(long number) {
            Optional<List<Journal.Dirty>> small = journal.closureWithin(
                    number, onControl::contains, Math.min(CONTROL_BYTES, control.window.limit()) - controlBytes);
            if (small.isPresent()) {
                for (Journal.Dirty dirty : small.get()) {
                    onControl.add(dirty.number());
                    controlBytes += dirty.wireBytes();
                    control.urgent.add(dirty);
                }
            } else {
                for (Journal.Dirty dirty : journal.closure(number, this::isOnBulk)) {
                    ahead.add(dirty.number());
                    bulk.urgent.add(dirty);
                }
                ahead.add(number);
            }
        }

        /** If so, all that it depends on is too. */
        private boolean isOnBulk(long number) {
            return number <= backlogSentUpTo || ahead.contains(number);
        }

        void pump() {
            scheduled = false;
            if (!equals(sending)) {
                return;
            }
            if (control.isFree()) {
                sendUrgent(control, dirty -> true);
            }
            if (bulk.isFree() && !bulk.urgent.isEmpty()) {
                sendUrgent(bulk, this::mayTakeBulk);
            } else if (bulk.isFree()) {
                sendBacklog();
            }
        }

        private boolean mayTakeBulk(Journal.Dirty dirty) {
            return !onControl.contains(dirty.number());
        }

        private void sendUrgent(Pipe pipe, Predicate<Journal.Dirty> allowed) {
            List<Journal.Dirty> batch = batch(pipe.urgent, allowed);
            batch.forEach(dirty -> pipe.urgent.remove());
            pipe.send(this, batch);
        }

        private void sendBacklog() {
            Collection<Journal.Dirty> backlog =
                    journal.changes().tailMap(backlogSentUpTo, false).values();
            if (!backlog.isEmpty() && isDue(backlog.iterator().next())) {
                List<Journal.Dirty> batch = batch(backlog, this::mayTakeBulk);
                if (!batch.isEmpty()) {
                    backlogSentUpTo = batch.getLast().number();
                    sentUpTo = Math.max(sentUpTo, backlogSentUpTo);
                    batch.removeIf(dirty -> ahead.contains(dirty.number()));
                    bulk.send(this, batch);
                    wake();
                }
            }
        }

        private boolean isDue(Journal.Dirty oldest) {
            long wait = oldest.madeAt() + LINGER.toNanos() - loop.nanos();
            if (wait <= 0
                    || oldest.number() < eagerUpTo
                    || journal.wireBytes() - bulk.window.used() >= LINGERING_BYTES) {
                return true;
            }
            wakeAfter(Duration.ofNanos(wait));
            return false;
        }

        private List<Journal.Dirty> batch(Collection<Journal.Dirty> candidates, Predicate<Journal.Dirty> allowed) {
            Log log = store.tables().log();
            List<Journal.Dirty> batch = new ArrayList<>();
            long bytes = 0;
            for (Journal.Dirty dirty : candidates) {
                // What a failed disk never made durable was never promised, and must not be relied on.
                if (bytes >= Math.min(BATCH_BYTES, bulk.window.limit() / 2)
                        || !allowed.test(dirty)
                        || (log.problem() != null && journal.recordOf(dirty.number()) > log.synced())) {
                    break;
                }
                batch.add(dirty);
                bytes += dirty.wireBytes();
            }
            return batch;
        }
    }

    /** One lane's changes under way. It reads one batch at a time, which keeps them in order. */
    private final class Pipe {
        final Lane lane;
        final Window window = new Window(loop, link.sending());
        final Deque<Journal.Dirty> urgent = new ArrayDeque<>();
        final Map<Long, Runnable> underWay = new HashMap<>();
        boolean loading;

        @Nullable
        String problem;

        Pipe(Lane lane) {
            this.lane = lane;
        }

        boolean isFree() {
            return !loading && window.hasRoom();
        }

        void arrived(long number) {
            Optional.ofNullable(underWay.remove(number)).ifPresent(Runnable::run);
        }

        void send(Sending owner, List<Journal.Dirty> wanted) {
            if (wanted.isEmpty() || !owner.equals(sending)) {
                return;
            }
            loading = true;
            List<Journal.Dirty> batch = wanted.stream()
                    .filter(dirty -> journal.contains(dirty.number()))
                    .toList();
            List<CompletableFuture<Wire.Change>> loads =
                    batch.stream().map(journal::load).toList();
            Futures.when(
                    CompletableFuture.allOf(loads.toArray(CompletableFuture<?>[]::new)),
                    loaded -> {
                        loading = false;
                        problem = null;
                        if (owner.equals(sending)) {
                            transmit(loads.stream()
                                    .map(CompletableFuture::join)
                                    .filter(change -> journal.contains(change.getNumber()))
                                    .toList());
                        }
                    },
                    thrown -> {
                        String why = "Cannot flush: %s. Repair the disk, or revoke that path and salvage it."
                                .formatted(thrown.getMessage());
                        if (!why.equals(problem)) {
                            LOG.severe(why);
                        }
                        problem = why;
                        loop.after(RETRY, () -> send(owner, wanted));
                    });
        }

        private void transmit(List<Wire.Change> changes) {
            long last = 0;
            for (Wire.Change change : changes) {
                underWay.put(change.getNumber(), window.take(change.getSerializedSize()));
                last = Math.max(last, journal.recordOf(change.getNumber()));
                if (change.getLostCount() > 0) {
                    LOG.severe(() ->
                            "Dirty data of %s was damaged on the cache's disk; that range will read as an error."
                                    .formatted(store.tree()
                                            .describe(new InodeId(
                                                    change.getSteps(0).getInode()))));
                }
            }
            if (!changes.isEmpty()) {
                link.send(
                        lane,
                        Wire.CacheMessage.newBuilder()
                                .setFlush(Wire.Flush.newBuilder().addAllChanges(changes)),
                        last);
            }
            wake();
        }
    }
}
