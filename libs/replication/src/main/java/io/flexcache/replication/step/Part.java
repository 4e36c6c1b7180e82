package io.flexcache.replication.step;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;

/**
 * One Raft entry. A leader's steps go in batches, which are taken whole or not at all, and a large batch has several parts.
 *
 * @param term the one that it was made for; a server that has lost and won the lead since may have logged it in another
 * @param batch counts from 1 in each term
 */
public record Part(long term, long batch, boolean last, ByteString bytes) {
    private static final int MAX_BYTES = 2 << 20;
    /** With what Ratis adds. */
    public static final int MAX_ENTRY_BYTES = MAX_BYTES + 4096;

    private static final int HEAD_BYTES = 2 * Long.BYTES + 1;

    public static List<Part> of(long term, long batch, ByteString steps) {
        List<Part> parts = new ArrayList<>();
        int start = 0;
        do {
            int end = Math.min(start + MAX_BYTES, steps.size());
            parts.add(new Part(term, batch, end == steps.size(), steps.substring(start, end)));
            start = end;
        } while (start < steps.size());
        return parts;
    }

    public ByteString encode() {
        return ByteString.copyFrom(ByteBuffer.allocate(HEAD_BYTES)
                        .putLong(term)
                        .putLong(batch)
                        .put((byte) (last ? 1 : 0))
                        .flip())
                .concat(bytes);
    }

    public static Part decode(ByteString entry) {
        ByteBuffer head = entry.substring(0, HEAD_BYTES).asReadOnlyByteBuffer();
        return new Part(head.getLong(), head.getLong(), head.get() != 0, entry.substring(HEAD_BYTES));
    }
}
