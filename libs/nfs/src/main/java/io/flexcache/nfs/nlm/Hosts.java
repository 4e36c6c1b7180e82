package io.flexcache.nfs.nlm;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Grace;
import io.flexcache.nfs.v4.state.Limits;
import io.flexcache.nfs.v4.state.Site;
import io.flexcache.nfs.v4.state.Turns;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Sharing;
import java.net.InetAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The machines that hold locks or wait for them. NLM has no lease, and cannot tell a client that it has lost a lock. So a
 * host keeps what it holds until it says that it has restarted, is shut out, or stays away from this server's next grace.
 */
final class Hosts {
    private static final Logger LOG = Logger.getLogger(Hosts.class.getName());

    /** A host that has held nothing for so many steps is forgotten, so that a restart need not wait for it. */
    private static final int IDLE_STEPS = 10;

    private record Turn(Machine machine, InodeId file) {}

    private final Site site;
    private final Grace grace;
    private final UUID node;
    private final Predicate<InetAddress> admits;
    private final Turns<Turn> turns;
    private final Map<Machine, Host> hosts = new HashMap<>();
    private final Map<InetAddress, Integer> hostsAt = new HashMap<>();

    /** Those that were on record at the start, until grace is over. */
    private final Map<Machine, HostRecord> earlier = new HashMap<>();

    private final Map<Machine, CompletableFuture<Void>> releases = new HashMap<>();
    private final CompletableFuture<Void> loaded = new CompletableFuture<>();

    Hosts(Site site, Grace grace, UUID node, Predicate<InetAddress> admits) {
        this.admits = admits;
        this.site = site;
        this.grace = grace;
        this.node = node;
        this.turns = new Turns<>(site.transport().loop());
    }

    /** Reads the records, and gives the machines that may have locks to reclaim. */
    CompletableFuture<List<Machine>> load() {
        return site.insist(Sharing::recordedClients).thenCombine(grace.loaded(), (recorded, _) -> {
            recorded.stream()
                    .flatMap(client -> HostRecord.decode(client).stream())
                    .forEach(record -> earlier.put(record.machine(), record));
            List<Machine> machines = List.copyOf(earlier.keySet());
            sweepLater();
            loaded.complete(null);
            return machines;
        });
    }

    /** Nothing else may be called before it completes. */
    CompletableFuture<Void> loaded() {
        return loaded;
    }

    /** Runs the action once the machine's earlier ones at that file are over, so that a CANCEL cannot pass its LOCK. */
    <T extends @Nullable Object> CompletableFuture<T> inTurn(
            Machine machine, InodeId file, Supplier<CompletableFuture<T>> action) {
        return turns.take(new Turn(machine, file), action);
    }

    Optional<Host> find(Machine machine) {
        return Optional.ofNullable(hosts.get(machine));
    }

    /** The name at the node that the machine has, or one that holds nothing. */
    Bytes clientOf(Machine machine) {
        return find(machine)
                .map(host -> host.client)
                .orElseGet(() -> new HostRecord(node, machine, HostRecord.UNKNOWN_STATE).encode());
    }

    /** Whether a callback to the host's address can be meant for nobody else. */
    boolean isAloneAtItsAddress(Host host) {
        return hostsAt.getOrDefault(host.machine.address(), 0) == 1;
    }

    /** The host of a new claim, once it is on record and all that its earlier boot held is free. */
    CompletableFuture<Host> enter(Machine machine, int state) {
        noteState(machine, state);
        Host host = find(machine).orElseGet(() -> add(new HostRecord(node, machine, state)));
        host.idleSweeps = 0;
        if (host.recorded == null || host.recorded.isCompletedExceptionally()) {
            host.recorded = releases.getOrDefault(machine, Futures.DONE)
                    .thenCompose(_ -> site.ask(sharing -> sharing.recordClient(host.client, true)));
        }
        return site.patiently(host.recorded).thenApply(_ -> host);
    }

    /** The host of a reclaim, if it may make one. */
    Host enterAgain(Machine machine) {
        HostRecord record = earlier.get(machine);
        if (record == null) {
            throw new NfsException(Status.NO_GRACE);
        }
        grace.admitReclaim(record.encode());
        Host host = find(machine).orElseGet(() -> add(record));
        host.recorded = Futures.DONE;
        return host;
    }

    private Host add(HostRecord record) {
        Status.RESOURCE.raiseIf(hosts.size() >= Limits.CLIENTS);
        var host = new Host(site, record);
        hosts.put(host.machine, host);
        hostsAt.merge(host.machine.address(), 1, Integer::sum);
        return host;
    }

    /** Hears the state in a request. A new one shows a restart, and the one before it a request that is out of date. */
    void noteState(Machine machine, int state) {
        if (state == HostRecord.UNKNOWN_STATE) {
            return;
        }
        Host host = hosts.get(machine);
        Status.EXPIRED.raiseIf(host != null && state == host.formerState);
        if (stateOf(machine) != HostRecord.UNKNOWN_STATE) {
            restarted(machine, state);
        } else if (host != null) {
            host.state = state;
        }
    }

    private int stateOf(Machine machine) {
        return find(machine)
                .map(host -> host.state)
                .or(() -> Optional.ofNullable(earlier.get(machine)).map(HostRecord::state))
                .orElse(HostRecord.UNKNOWN_STATE);
    }

    /** Hears that a machine has started with this state. The news may come after that boot's first locks, which stay. */
    void restarted(Machine machine, int state) {
        Host before = hosts.get(machine);
        int former = stateOf(machine);
        if (state == former || (before != null && state == before.formerState)) {
            return;
        }
        var _ = free(machine);
        if (before != null) {
            Host next = add(new HostRecord(node, machine, state));
            next.formerState = former;
            var _ = site.after(site.step().multipliedBy(IDLE_STEPS), () -> next.formerState = HostRecord.UNKNOWN_STATE);
        }
    }

    /** Frees all that the machine holds, or might reclaim. */
    CompletableFuture<Void> free(Machine machine) {
        find(machine).ifPresent(host -> end(host, "has restarted"));
        HostRecord record = earlier.remove(machine);
        if (record != null) {
            var _ = grace.stopAwaiting(record.encode());
        }
        return releases.getOrDefault(machine, Futures.DONE);
    }

    /** The record goes before the claims do, so that no restart lets the host reclaim what another has taken. */
    private void end(Host host, String why) {
        Machine machine = host.machine;
        if (host.claimCount() > 0) {
            LOG.info(() -> "The NFSv3 client %s %s, so its locks are free".formatted(machine, why));
        }
        hosts.remove(machine);
        hostsAt.computeIfPresent(machine.address(), (_, count) -> count == 1 ? null : count - 1);
        CompletableFuture<Void> settled = host.end();
        if (host.recorded != null) {
            CompletableFuture<Void> released = CompletableFuture.allOf(host.recorded, settled)
                    .exceptionally(_ -> null)
                    .thenCompose(_ -> site.insist(sharing -> sharing.recordClient(host.client, false)))
                    .thenCompose(_ -> host.claimCount() == 0
                            ? Futures.DONE
                            : site.insist(sharing -> sharing.releaseClient(host.client)));
            releases.put(machine, released);
            var _ = released.thenRun(() -> releases.remove(machine, released));
        }
    }

    private void sweepLater() {
        Duration step = site.step();
        var _ = site.after(step, () -> {
            sweepLater();
            if (grace.isOver()) {
                earlier.keySet().stream()
                        .filter(machine -> !hosts.containsKey(machine))
                        .forEach(Hosts::stayedAway);
                earlier.clear();
                List.copyOf(hosts.values()).forEach(host -> sweep(host, step));
            }
        });
    }

    private static void stayedAway(Machine machine) {
        LOG.warning(() ->
                "The NFSv3 client %s reclaimed nothing after the restart. If it held locks, they are free, and it does not know"
                        .formatted(machine));
    }

    /** A host that is shut out can no longer unlock, but neither can it write. A lease gives time to mend a wrong setting. */
    private void sweep(Host host, Duration step) {
        host.shutOut = admits.test(host.machine.address()) ? Duration.ZERO : host.shutOut.plus(step);
        if (host.shutOut.compareTo(site.lease()) > 0) {
            end(host, "is outside the allowed networks");
        } else if (host.isIdle() && ++host.idleSweeps > IDLE_STEPS) {
            end(host, "is idle");
        }
    }
}
