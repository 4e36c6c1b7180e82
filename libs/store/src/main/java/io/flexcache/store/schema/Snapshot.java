package io.flexcache.store.schema;

import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.volume.Bytes;
import java.time.Instant;

/** One point in time. Ids rise from 1 and are never used again; {@code owner} is its maker's mark, or empty. */
public record Snapshot(long id, String name, String owner, Instant created) {
    /** The name of those that the origin keeps for itself. */
    public static final String HIDDEN = ".";

    public boolean isHidden() {
        return name.equals(HIDDEN);
    }

    byte[] encode() {
        return new Encoder()
                .bytes(Bytes.of(name))
                .bytes(Bytes.of(owner))
                .time(created)
                .toArray();
    }

    static Snapshot decode(long id, byte[] stored) {
        var value = new Decoder(stored);
        return new Snapshot(id, value.bytes().toString(), value.bytes().toString(), value.time());
    }
}
