package io.flexcache.cache.link;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.cache.schema.CacheSchema;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.Timeline;
import io.flexcache.store.table.Tables;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What the two ends show each other of who they are, and of how far their logs have got. Only the loop may call it. */
final class Handshake {
    private final Tables tables;
    private final Timeline timeline;
    private final UUID volumeId;
    private Wire.Mark lastSeen;
    private Wire.Mark lastSaved;

    Handshake(Tables tables, CacheIdentity identity) {
        this.tables = tables;
        timeline = new Timeline(tables, identity.run());
        volumeId = identity.volumeId();
        lastSeen = requireNonNullElse(tables.get(CacheSchema.LAST_SEEN), Wire.Mark.getDefaultInstance());
        lastSaved = lastSeen;
    }

    Wire.CacheMessage.Builder hello() {
        return Wire.CacheMessage.newBuilder()
                .setHello(Wire.Hello.newBuilder()
                        .setVersion(Protocol.VERSION)
                        .addAllCapabilities(Protocol.CAPABILITIES)
                        .setVolumeId(volumeId.toString())
                        .setEra(tables.number(CacheSchema.ERA))
                        .setLastSeen(lastSeen));
    }

    boolean isOfLaterEra(Wire.Welcome welcome) {
        return welcome.getEra() > tables.number(CacheSchema.ERA);
    }

    /** Follows the comparison of all that the cache has. What it saw of the last era says nothing of this one. */
    void enterEra(Wire.Welcome welcome) {
        lastSeen = Wire.Mark.getDefaultInstance();
        lastSaved = lastSeen;
        tables.atomically(() -> {
            tables.put(CacheSchema.ERA, welcome.getEra());
            tables.delete(CacheSchema.LAST_SEEN);
        });
    }

    /** Why the cache cannot work with that origin, or null. */
    @Nullable
    String refusal(Wire.Welcome welcome) {
        if (welcome.getVersion() < Protocol.OLDEST_VERSION) {
            return "The cache needs protocol version %d or newer. Upgrade the origin."
                    .formatted(Protocol.OLDEST_VERSION);
        }
        if (welcome.getEra() < tables.number(CacheSchema.ERA)) {
            return "This origin has been replaced by a later one. Point the cache at that.";
        }
        if (!timeline.includes(
                welcome.getLastSeen().getRun(), welcome.getLastSeen().getSequence())) {
            return "This cache's folder has gone back in time, or a copy of it has run. Salvage its dirty data, then replace it.";
        }
        return null;
    }

    /** What each message says of the cache. */
    Wire.Mark.Builder mark() {
        return Wire.Mark.newBuilder()
                .setRun(timeline.run())
                .setSequence(tables.log().synced());
    }

    void saw(Wire.OriginMessage message) {
        Wire.Mark mark = message.getMark();
        if (mark.getRun() != lastSeen.getRun() || mark.getSequence() > lastSeen.getSequence()) {
            lastSeen = mark;
        }
        if ((message.hasLease() || message.hasFlushed()) && !lastSeen.equals(lastSaved)) {
            tables.put(CacheSchema.LAST_SEEN, lastSeen);
            lastSaved = lastSeen;
        }
    }
}
