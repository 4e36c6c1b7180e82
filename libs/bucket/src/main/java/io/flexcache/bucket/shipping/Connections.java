package io.flexcache.bucket.shipping;

import io.flexcache.admin.api.BucketAddress;
import io.flexcache.bucket.s3.Bucket;
import io.flexcache.bucket.s3.BucketAccess;
import io.flexcache.volume.UserError;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.function.Supplier;

/** The buckets that a node reaches with its own keys. Any thread may call it. */
public final class Connections implements AutoCloseable {
    private static final int MAX_KEPT = 8;

    private final Supplier<BucketAccess> access;
    private final SequencedMap<BucketAddress, Bucket> open = new LinkedHashMap<>(16, 0.75f, true);
    private boolean closed;

    /** Neither the keys nor the SDK are loaded before a bucket is used. */
    public Connections(Supplier<BucketAccess> access) {
        this.access = access;
    }

    public synchronized Bucket to(BucketAddress address) {
        if (closed) {
            throw new UserError("The node is stopping.");
        }
        Bucket bucket = open.computeIfAbsent(address, _ -> new Bucket(address, access.get()));
        if (open.size() > MAX_KEPT) {
            open.pollFirstEntry().getValue().close();
        }
        return bucket;
    }

    @Override
    public synchronized void close() {
        closed = true;
        open.values().forEach(Bucket::close);
    }
}
