package io.flexcache.replication.mirror;

import io.flexcache.peering.trust.Certificates;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.volume.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A segment's size, and a hash of each chunk. What lies past the end counts as zeros, and an unreadable chunk's hash is empty. */
public record Digests(long size, List<Bytes> chunks) {
    public static final int CHUNK_BYTES = 1 << 20;

    private static final Bytes OF_ZEROS = of(new byte[CHUNK_BYTES]);

    static Bytes of(byte[] chunk) {
        return Certificates.sha256(Bytes.of(chunk));
    }

    /** The chunks that can be read here, and are not the same there. */
    public List<Integer> differingFrom(Digests other) {
        return IntStream.range(0, chunks.size())
                .filter(chunk -> !chunks.get(chunk).equals(Bytes.EMPTY)
                        && !chunks.get(chunk).equals(chunk < other.chunks.size() ? other.chunks.get(chunk) : OF_ZEROS))
                .boxed()
                .toList();
    }

    public byte[] encode() {
        var out = new Encoder().number(size);
        chunks.forEach(out::bytes);
        return out.toArray();
    }

    public static Digests decode(byte[] encoded) {
        var in = new Decoder(encoded);
        long size = in.number();
        List<Bytes> chunks = new ArrayList<>();
        while (in.hasMore()) {
            chunks.add(in.bytes());
        }
        return new Digests(size, chunks);
    }
}
