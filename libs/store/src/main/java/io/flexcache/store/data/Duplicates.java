package io.flexcache.store.data;

import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Bytes;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Finds the stored block that a new one equals, by a keyed hash. A block that has no equal costs one row, its sighting, and
 * joins the pool only when a second comes. A sighting counts while its extent has that very place in the log, which never
 * holds anything else. Only the loop may call it.
 */
public final class Duplicates {
    /** A smaller block would save less than its rows take. */
    private static final int LEAST_BYTES = 1024;

    private static final int HASH_BYTES = 16;
    /** After so many new sightings, twice as many are looked over. So the outdated ones never outnumber the rest for long. */
    private static final int SIGHTINGS_PER_TIDYING = 128;

    private record Hashed(long start, int bytes, List<Optional<Bytes>> hashes) {}

    private final Tables tables;
    private final Ledger ledger;
    private final ExtentTable table;

    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<Mac> macs;

    /** Of the writes that are under way. */
    private final Map<ByteBuffer, Hashed> ahead = Collections.synchronizedMap(new IdentityHashMap<>());

    private volatile LongPredicate stamps = _ -> false;
    private Bytes tidiedUpTo = Bytes.of(new byte[] {0});
    private int untidied;

    public Duplicates(Tables tables, Ledger ledger, ExtentTable table, Bytes secret) {
        this.tables = tables;
        this.ledger = ledger;
        this.table = table;
        // Names are hashed with the secret itself.
        byte[] key = mac(secret.toArray()).doFinal(Bytes.of("/blocks").toArray());
        macs = ThreadLocal.withInitial(() -> mac(key));
    }

    private static Mac mac(byte[] key) {
        try {
            Mac mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(key, "HmacSHA256"));
            return mac;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has HmacSHA256", e);
        }
    }

    /** From now on, data with these stamps is deduplicated. */
    public void seek(LongPredicate chosen) {
        stamps = chosen;
    }

    /** Hashes a write's data on the caller's thread, where it does not hold up the loop, and runs the write. Any thread may call it. */
    public <T> CompletableFuture<T> hashedAhead(long start, ByteBuffer data, Supplier<CompletableFuture<T>> write) {
        if (!stamps.test(0)) {
            return write.get();
        }
        ahead.put(data, new Hashed(start, data.remaining(), hashes(Extents.blocksOf(start, data))));
        return write.get().whenComplete((_, _) -> ahead.remove(data));
    }

    /** For each of the data's blocks; nothing for one that is stored as it comes. */
    List<Optional<Bytes>> hashesOf(long start, ByteBuffer data, List<ByteBuffer> blocks, long stamp) {
        if (!stamps.test(stamp)) {
            return Collections.nCopies(blocks.size(), Optional.empty());
        }
        Hashed known = ahead.get(data);
        return known != null && known.start == start && known.bytes == data.remaining() ? known.hashes : hashes(blocks);
    }

    private List<Optional<Bytes>> hashes(List<ByteBuffer> blocks) {
        return blocks.stream().map(this::hashOf).toList();
    }

    private Optional<Bytes> hashOf(ByteBuffer block) {
        if (block.remaining() < LEAST_BYTES) {
            return Optional.empty();
        }
        Mac mac = macs.get();
        mac.update(block.duplicate());
        return Optional.of(Bytes.of(Arrays.copyOf(mac.doFinal(), HASH_BYTES)));
    }

    /** The content of an equal block, or null. New data never rests on a bucket, or on a segment that has shown damage. */
    Extent.@Nullable Content share(Bytes hash, int length) {
        StoreSchema.Sighting seen = tables.get(StoreSchema.SIGHTINGS, hash);
        Extent whole = seen == null ? null : table.find(seen.stream(), seen.end());
        if (seen == null
                || whole == null
                || whole.length() != length
                || !(table.located(whole).content() instanceof Extent.Stored block)
                || block.segment() != seen.segment()
                || block.offset() != seen.offset()
                || block.plainBytes() != length
                || ledger.isCold(block.segment())
                || tables.contains(StoreSchema.SUSPECT_SEGMENTS, block.segment())) {
            return null;
        }
        return whole.stream() == Extent.POOL
                ? new Extent.Shared(whole.start())
                : pool(hash, whole, block).content();
    }

    private Extent pool(Bytes hash, Extent whole, Extent.Stored block) {
        Extent shared = table.share(whole);
        long start = ((Extent.Shared) shared.content()).offset();
        tables.put(
                StoreSchema.SIGHTINGS,
                hash,
                new StoreSchema.Sighting(Extent.POOL, start + whole.length(), block.segment(), block.offset()));
        return shared;
    }

    /**
     * Hears of an extent that was just added with a block of its own, and gives it as it is then.
     *
     * @param willMove whether it is to go to another stream, where a sighting could not follow
     */
    Extent note(Bytes hash, Extent extent, boolean willMove) {
        if (++untidied == SIGHTINGS_PER_TIDYING) {
            untidied = 0;
            tidy();
        }
        var block = (Extent.Stored) extent.content();
        if (willMove) {
            return pool(hash, extent, block);
        }
        tables.put(
                StoreSchema.SIGHTINGS,
                hash,
                new StoreSchema.Sighting(extent.stream(), extent.end(), block.segment(), block.offset()));
        return extent;
    }

    private void tidy() {
        var rows = tables.rows(StoreSchema.SIGHTINGS.all().from(tidiedUpTo), 2 * SIGHTINGS_PER_TIDYING);
        for (var row : rows) {
            long segment = row.value().segment();
            if (ledger.liveBytes(segment) == 0 || ledger.isCold(segment)) {
                tables.delete(StoreSchema.SIGHTINGS, row.key());
            }
        }
        tidiedUpTo = rows.size() < 2 * SIGHTINGS_PER_TIDYING
                ? Bytes.of(new byte[] {0})
                : rows.getLast().key();
    }

    /** Writing a damaged file again must not make it share the damage. */
    public void suspect(long segment) {
        if (tables.log().problem() == null && !tables.contains(StoreSchema.SUSPECT_SEGMENTS, segment)) {
            tables.add(StoreSchema.SUSPECT_SEGMENTS, segment);
        }
    }
}
