package io.flexcache.peering;

import java.util.concurrent.atomic.AtomicLong;

/** Bytes of messages since the node started, before compression. Any thread may call it. */
public record Traffic(AtomicLong sent, AtomicLong received) {
    public Traffic() {
        this(new AtomicLong(), new AtomicLong());
    }
}
