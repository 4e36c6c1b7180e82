package io.flexcache.cache.oversight;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.admin.api.VolumeSettings;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.mode.CacheMode;
import io.flexcache.cache.mode.VolumeTerms;
import io.flexcache.node.audit.AuditEvent;
import io.flexcache.node.audit.AuditLog;
import io.flexcache.node.audit.Repeats;
import io.flexcache.peering.Lane;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.store.tree.Directories;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.access.Reading;
import io.flexcache.volume.access.Readings;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Audits the reads that the cache serves, and reports them as access times. Only the loop may call it. */
public final class Reads {
    /** Beyond this many questions to the origin, a line has the path that the cache last knew. */
    private static final int MAX_LOCATING = 256;

    private static final int MAX_DEPTH = 256;

    private final Loop loop;
    private final Store store;
    private final PeerId id;
    private final OriginLink link;
    private final CacheMode mode;
    private final VolumeTerms terms;
    private final Delegations delegations;
    private final Repeats repeats = new Repeats();
    private final Readings readings;
    private volatile @Nullable AuditLog log;
    private int locating;

    public Reads(
            Loop loop,
            Store store,
            PeerId id,
            OriginLink link,
            CacheMode mode,
            VolumeTerms terms,
            Delegations delegations) {
        this.loop = loop;
        this.store = store;
        this.id = id;
        this.link = link;
        this.mode = mode;
        this.terms = terms;
        this.delegations = delegations;
        readings = new Readings(loop, () -> terms.settings().accessTimePeriodSeconds(), this::report);
    }

    /** Any thread may call it. Until then nothing is audited. */
    public void logTo(AuditLog auditLog) {
        log = auditLog;
    }

    /** Notes that a client has read a file, or listed a folder. */
    public void served(Caller caller, Attributes inode) {
        readings.read(inode);
        AuditLog auditLog = log;
        if (auditLog == null || terms.settings().audit() != VolumeSettings.Audit.ALL) {
            return;
        }
        var actor = new AuditEvent.Actor(caller.uid(), null, id.value());
        String operation = inode.isDirectory() ? "list" : "read";
        if (repeats.isNews(actor, operation, inode.id().value(), loop.nanos())) {
            Instant time = loop.now();
            Futures.detach(path(inode.id())
                    .thenAccept(path -> auditLog.write(
                            new AuditEvent(time, actor, operation, inode.id().value(), path, null, Map.of()),
                            mode.settings().auditTo())));
        }
    }

    /** A client may read by a handle whose names the cache has evicted, or another site has changed. */
    private CompletableFuture<List<Bytes>> path(InodeId inode) {
        List<Bytes> known = store.tree().bestPath(inode, Map.of());
        if (isPathCurrent(inode) || locating == MAX_LOCATING || !link.canAsk()) {
            return completedFuture(known);
        }
        locating++;
        return link.ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setLocate(inode.value()))
                .exceptionally(_ -> Optional.empty())
                .thenApply(answer -> {
                    locating--;
                    return answer.filter(Wire.OriginMessage::hasPath)
                            .map(message -> message.getPath().getNamesList().stream()
                                    .<Bytes>map(Inodes::decode)
                                    .toList())
                            .orElse(known);
                });
    }

    private boolean isPathCurrent(InodeId inode) {
        InodeId at = inode;
        for (int depth = 0; depth < MAX_DEPTH && !at.equals(InodeId.ROOT); depth++) {
            Optional<InodeId> above = store.directories()
                    .link(at)
                    .map(Directories.Link::directory)
                    .filter(delegations::isCurrent);
            if (above.isEmpty()) {
                return false;
            }
            at = above.get();
        }
        return at.equals(InodeId.ROOT);
    }

    /** A dirty inode waits, since the changes in the journal carry the access time that it had before. */
    private CompletableFuture<List<Reading>> report(List<Reading> batch) {
        if (!link.canAsk() || !store.isReadyFor(List.of()) || store.problem() != null) {
            return completedFuture(batch);
        }
        List<Reading> dirty = new ArrayList<>();
        Wire.Readings.Builder report = Wire.Readings.newBuilder();
        store.tables().atomically(() -> {
            for (Reading reading : batch) {
                if (delegations.isDirty(reading.inode())) {
                    dirty.add(reading);
                } else {
                    store.tree().find(reading.inode()).flatMap(reading::applyTo).ifPresent(store.tree()::put);
                    report.addReadingsBuilder()
                            .setInode(reading.inode().value())
                            .setAt(Inodes.encode(reading.at()))
                            .setSeen(Inodes.encode(reading.seen()));
                }
            }
        });
        return report.getReadingsCount() == 0
                ? completedFuture(dirty)
                : link.ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setReadings(report))
                        .thenApply(answer -> answer.isPresent() ? dirty : batch);
    }
}
