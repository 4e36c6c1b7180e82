package io.flexcache.origin.oversight;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.admin.api.OriginSettings;
import io.flexcache.admin.api.VolumeSettings;
import io.flexcache.node.audit.AuditEvent;
import io.flexcache.node.audit.AuditLog;
import io.flexcache.node.audit.Repeats;
import io.flexcache.origin.change.Overseer;
import io.flexcache.origin.delegation.Delegation;
import io.flexcache.origin.delegation.Delegations;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.access.Reading;
import io.flexcache.volume.access.Readings;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.loop.Loop;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Audits every site's changes and the origin's own reads, and keeps access times. Only the loop may call it. */
public final class Oversight implements Overseer {
    private final Loop loop;
    private final Store store;
    private final Supplier<OriginSettings> settings;
    private final Peers peers;
    private final Delegations delegations;
    private final ChangeEvents events;
    private final Repeats repeats = new Repeats();
    private final Readings readings;
    private volatile @Nullable AuditLog log;

    public Oversight(Loop loop, Store store, Supplier<OriginSettings> settings, Peers peers, Delegations delegations) {
        this.loop = loop;
        this.store = store;
        this.settings = settings;
        this.peers = peers;
        this.delegations = delegations;
        events = new ChangeEvents(store);
        readings = new Readings(
                loop, () -> volume().accessTimePeriodSeconds(), batch -> completedFuture(apply(PeerId.ORIGIN, batch)));
    }

    /** Any thread may call it. Until then nothing is audited. */
    public void logTo(AuditLog auditLog) {
        log = auditLog;
    }

    private VolumeSettings volume() {
        return settings.get().volume();
    }

    /** What each lease tells a cache. */
    public Wire.VolumeSettings forCaches() {
        VolumeSettings volume = volume();
        return Wire.VolumeSettings.newBuilder()
                .setName(volume.volumeName())
                .setMaxFolderEntries(volume.maxFolderEntries())
                .setMinReadAheadBytes(volume.minReadAheadBytes())
                .setAccessTimePeriodSeconds(volume.accessTimePeriodSeconds())
                .setAuditsChanges(volume.audit() != VolumeSettings.Audit.NONE)
                .setAuditsReads(volume.audit() == VolumeSettings.Audit.ALL)
                .build();
    }

    @Override
    public long maxFolderEntries() {
        return volume().maxFolderEntries();
    }

    @Override
    public void change(Author author, List<Effect> effects, Runnable apply) {
        if (volume().audit() == VolumeSettings.Audit.NONE || effects.isEmpty()) {
            apply.run();
            return;
        }
        AuditEvent.Actor actor = actor(author.site(), author.uid());
        boolean repeat = ChangeEvents.isWrite(effects)
                && !repeats.isNews(actor, "write", effects.getLast().inode().value(), loop.nanos());
        AuditEvent event = repeat ? null : events.describe(author.time(), actor, effects);
        apply.run();
        if (event != null) {
            write(event);
        }
    }

    @Override
    public void copied(Author author, Copy copy, Outcome outcome) {
        Attributes source = requireNonNull(outcome.before().get(copy.source()));
        if (!source.id().isInSnapshot()) {
            readings.read(source);
        }
        if (volume().audit() != VolumeSettings.Audit.NONE) {
            Map<String, Object> details = new LinkedHashMap<>(snapshotOf(source));
            details.put("toInode", copy.target().value());
            details.put("bytes", copy.count(source));
            write(new AuditEvent(
                    author.time(),
                    actor(author.site(), author.uid()),
                    "copy",
                    source.id().value(),
                    pathOf(source),
                    pathOf(outcome.subject()),
                    details));
        }
    }

    private List<Bytes> pathOf(Attributes inode) {
        return store.tree().bestPath(new InodeId(inode.id().value()), Map.of());
    }

    private Map<String, Object> snapshotOf(Attributes inode) {
        return store.catalog()
                .find(inode.id().snapshot())
                .map(snapshot -> Map.<String, Object>of("snapshot", snapshot.name()))
                .orElse(Map.of());
    }

    /** Notes that one of the origin's own clients has read a file, or listed a folder, perhaps in a snapshot. */
    public void read(Caller caller, Attributes inode) {
        if (!inode.id().isInSnapshot()) {
            readings.read(inode);
        }
        if (volume().audit() == VolumeSettings.Audit.ALL) {
            AuditEvent.Actor actor = actor(PeerId.ORIGIN, caller.uid());
            String operation = inode.isDirectory() ? "list" : "read";
            if (repeats.isNews(actor, operation, inode.id().fileId(), loop.nanos())) {
                write(new AuditEvent(
                        loop.now(), actor, operation, inode.id().value(), pathOf(inode), null, snapshotOf(inode)));
            }
        }
    }

    private AuditEvent.Actor actor(PeerId site, int uid) {
        return new AuditEvent.Actor(uid, peers.nameOf(site), site.value());
    }

    private void write(AuditEvent event) {
        AuditLog auditLog = log;
        if (auditLog != null) {
            auditLog.write(event, settings.get().auditTo());
        }
    }

    /** Answers a cache's report of reads, or its question for a path. Neither recalls anything. */
    public Wire.OriginMessage.Builder answer(Peer peer, Wire.CacheMessage request) {
        Wire.OriginMessage.Builder answer = Wire.OriginMessage.newBuilder().setRequest(request.getRequest());
        if (request.hasLocate()) {
            store.tree()
                    .path(new InodeId(request.getLocate()), Map.of())
                    .ifPresent(names -> answer.setPath(Wire.Path.newBuilder()
                            .addAllNames(names.stream().map(Inodes::encode).toList())));
            return answer;
        }
        if (volume().accessTimePeriodSeconds() > 0) {
            apply(
                            peer.id(),
                            request.getReadings().getReadingsList().stream()
                                    .limit(Protocol.MAX_BATCH)
                                    .map(wire -> new Reading(
                                            new InodeId(wire.getInode()),
                                            Inodes.decode(wire.getAt()),
                                            Inodes.decode(wire.getSeen())))
                                    .toList())
                    .forEach(readings::add);
        }
        return answer;
    }

    /** Gives those that must wait: another site holds the inode, and its next flush would undo them. */
    private List<Reading> apply(PeerId reader, List<Reading> batch) {
        if (!store.isReadyFor(List.of())
                || store.problem() != null
                || store.catalog().restoring().isPresent()) {
            return batch;
        }
        List<Reading> kept = new ArrayList<>();
        store.tables().atomically(() -> {
            for (Reading reading : batch) {
                Delegation writer = delegations.writer(reading.inode());
                if (writer != null && !writer.peer().id().equals(reader)) {
                    kept.add(reading);
                } else {
                    store.tree().find(reading.inode()).flatMap(reading::applyTo).ifPresent(store.tree()::put);
                }
            }
        });
        return kept;
    }
}
