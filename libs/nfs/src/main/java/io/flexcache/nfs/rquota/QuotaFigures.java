package io.flexcache.nfs.rquota;

import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.volume.quota.Standing;
import java.util.OptionalLong;

/** A standing in rquota's 32-bit numbers. Sizes count blocks, which are as large as they must be for the numbers to fit. */
final class QuotaFigures {
    private static final int SMALLEST_BLOCK_BYTES = 1 << 10;
    private static final int LARGEST_BLOCK_BYTES = 1 << 30;
    private static final long LARGEST_NUMBER = 0xffff_ffffL;
    private static final int NO_LIMIT = 0;

    private QuotaFigures() {}

    /** Every limit is a hard one, so there are no soft limits, and no time left under them. */
    static void encode(XdrWriter out, Standing standing) {
        long largest = Math.max(standing.used().bytes(), standing.mostBytes().orElse(0));
        int block = SMALLEST_BLOCK_BYTES;
        while (block < LARGEST_BLOCK_BYTES && Math.ceilDiv(largest, block) > LARGEST_NUMBER) {
            block *= 2;
        }
        out.int32(block).bool(true);
        encode(out, standing.mostBytes(), standing.used().bytes(), block);
        encode(out, standing.mostFiles(), standing.used().files(), 1);
        out.int32(0).int32(0);
    }

    /** A limit of nothing shows as one, since zero would say that there is none. */
    private static void encode(XdrWriter out, OptionalLong limit, long used, int unit) {
        out.int32(limit.isPresent() ? count(Math.max(1, limit.getAsLong()), unit) : NO_LIMIT);
        out.int32(NO_LIMIT).int32(count(used, unit));
    }

    private static int count(long amount, int unit) {
        return (int) Math.clamp(Math.ceilDiv(amount, unit), 0, LARGEST_NUMBER);
    }
}
