package io.flexcache.store.data;

import io.flexcache.store.schema.Extent;
import io.flexcache.store.schema.StoreSchema;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.Bytes;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.function.LongPredicate;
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

    private final Tables tables;
    private final Ledger ledger;
    private final ExtentTable table;
    private final Mac mac;
    private LongPredicate stamps = _ -> false;
    private Bytes tidiedUpTo = Bytes.of(new byte[] {0});
    private int untidied;

    public Duplicates(Tables tables, Ledger ledger, ExtentTable table, Bytes secret) {
        this.tables = tables;
        this.ledger = ledger;
        this.table = table;
        try {
            mac = Mac.getInstance("HmacSHA256");
            mac.init(new SecretKeySpec(secret.toArray(), "HmacSHA256"));
            // Names are hashed with the secret itself.
            mac.init(new SecretKeySpec(mac.doFinal(Bytes.of("/blocks").toArray()), "HmacSHA256"));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has HmacSHA256", e);
        }
    }

    /** From now on, data with these stamps is deduplicated. */
    public void seek(LongPredicate chosen) {
        stamps = chosen;
    }

    /** Null for a block that is stored as it comes. */
    @Nullable
    Bytes hashOf(ByteBuffer block, long stamp) {
        if (block.remaining() < LEAST_BYTES || !stamps.test(stamp)) {
            return null;
        }
        mac.update(block.duplicate());
        return Bytes.of(Arrays.copyOf(mac.doFinal(), HASH_BYTES));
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
