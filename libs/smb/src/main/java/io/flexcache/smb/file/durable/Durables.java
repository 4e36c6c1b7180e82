package io.flexcache.smb.file.durable;

import static java.util.Objects.requireNonNull;

import io.flexcache.smb.call.Status;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.file.close.Closing;
import io.flexcache.smb.file.lease.Leases;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** Which opens are durable or resilient, and those that wait for their clients (MS-SMB2 section 3.3.7.1). Only the server's loop may call it. */
public final class Durables {
    /** Past this the one that has waited longest is closed. */
    public static final int MAX_KEPT = 16_384;

    public static final Duration DEFAULT_TIME = Duration.ofSeconds(60);
    public static final Duration MAX_TIME = Duration.ofMinutes(5);

    /** A client's name for one create, by which a repeat of it is known. */
    public record CreateId(UUID clientGuid, UUID createGuid) {}

    /** A resilient open is kept whatever it caches. */
    private record Promise(Duration time, boolean resilient) {}

    private final Loop loop;
    private final Opens opens;
    private final Leases leases;
    private final Closing closing;
    private final Map<Open, Promise> promises = new HashMap<>();
    private final Map<Open, Loop.Timer> kept = new LinkedHashMap<>();
    private final Map<Open, CreateId> createIds = new HashMap<>();
    private final Map<CreateId, Open> byCreateId = new HashMap<>();
    private final Map<Open, UUID> instances = new HashMap<>();

    public Durables(Loop loop, Opens opens, Leases leases, Closing closing) {
        this.loop = loop;
        this.opens = opens;
        this.leases = leases;
        this.closing = closing;
    }

    /** Makes the open durable if its handle is cached, since only then can a break take it from a client that has gone. */
    public void request(Open open, Duration time) {
        if (leases.cachesHandle(open) && open.target().type() == FileType.FILE) {
            promise(open, time, false);
        }
    }

    public void makeResilient(Open open, Duration time) {
        Status.INVALID_PARAMETER.raiseIf(time.compareTo(MAX_TIME) > 0);
        promise(open, time, true);
    }

    private void promise(Open open, Duration time, boolean resilient) {
        promises.put(
                open,
                new Promise(time.isZero() ? DEFAULT_TIME : time.compareTo(MAX_TIME) > 0 ? MAX_TIME : time, resilient));
        open.becomeDurable();
    }

    /** For how long the open would be kept. */
    public Optional<Duration> timeOf(Open open) {
        return Optional.ofNullable(promises.get(open)).map(Promise::time);
    }

    public void identify(Open open, CreateId id) {
        createIds.put(open, id);
        byCreateId.put(id, open);
    }

    public Optional<Open> madeBy(CreateId id) {
        return Optional.ofNullable(byCreateId.get(id));
    }

    public Optional<UUID> createGuidOf(Open open) {
        return Optional.ofNullable(createIds.get(open)).map(CreateId::createGuid);
    }

    public void belongsTo(Open open, UUID instance) {
        instances.put(open, instance);
    }

    /** Closes what a program had open before it moved to that machine (MS-SMB2 section 3.3.5.9.13). */
    public void takeOver(InodeId base, UUID instance, UUID clientGuid) {
        for (Open open : opens.onBase(base)) {
            if (instance.equals(instances.get(open))
                    && !open.opener().clientGuid().equals(clientGuid)) {
                Futures.detach(closing.close(open));
            }
        }
    }

    /** Keeps the open for a client that has gone, if it may be, and says whether it is. */
    public boolean keep(Open open) {
        Promise promise = promises.get(open);
        if (promise == null || !(promise.resilient || leases.cachesHandle(open))) {
            return false;
        }
        if (kept.size() >= MAX_KEPT) {
            Futures.detach(closing.close(kept.keySet().iterator().next()));
        }
        opens.attach(open, null);
        kept.put(open, loop.after(promise.time, () -> Futures.detach(closing.close(open))));
        leases.disconnected(open);
        return true;
    }

    public Optional<Open> kept(long number) {
        return opens.numbered(number).filter(kept::containsKey);
    }

    public void reconnect(Open open, Tree tree) {
        requireNonNull(kept.remove(open)).cancel();
        opens.attach(open, tree);
    }

    /** A kept open's lease no longer covers its handle. */
    public void uncached(Open open) {
        Promise promise = promises.get(open);
        if (promise != null && !promise.resilient) {
            Futures.detach(closing.close(open));
        }
    }

    public void closed(Open open) {
        promises.remove(open);
        instances.remove(open);
        Optional.ofNullable(createIds.remove(open)).ifPresent(byCreateId::remove);
        Optional.ofNullable(kept.remove(open)).ifPresent(Loop.Timer::cancel);
    }
}
