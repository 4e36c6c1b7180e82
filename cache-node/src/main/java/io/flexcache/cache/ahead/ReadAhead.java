package io.flexcache.cache.ahead;

import io.flexcache.cache.fetch.Fetcher;
import io.flexcache.cache.mode.VolumeTerms;
import io.flexcache.store.data.Extents;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Volume;
import java.util.LinkedHashMap;
import java.util.SequencedMap;

/** Fetches ahead of a reader that goes through a file in order, further the longer it has. Only the loop may call it. */
public final class ReadAhead {
    private static final int MAX_FILES = 256;
    /** Clients send several reads at once, which arrive in any order. */
    private static final long DISORDER_BYTES = 4L * Volume.MAX_TRANSFER_BYTES;

    private static final int GROWTH = 4;

    private static final class Reader {
        long reached;
        long runBytes;
        long fetchedUpTo;
    }

    private final Fetcher fetcher;
    private final VolumeTerms terms;
    private final SequencedMap<InodeId, Reader> readers = new LinkedHashMap<>();
    private long hits;
    private long misses;

    public ReadAhead(Fetcher fetcher, VolumeTerms terms) {
        this.fetcher = fetcher;
        this.terms = terms;
    }

    public void read(Attributes file, long start, long end, boolean hit) {
        hits += hit ? 1 : 0;
        misses += hit ? 0 : 1;
        Reader reader = readers.get(file.id());
        if (reader == null
                || Math.abs(start - reader.reached)
                        > Math.min(DISORDER_BYTES, GROWTH * (end - start + reader.runBytes))) {
            reader = new Reader();
            if (end < file.size()) {
                readers.putLast(file.id(), reader);
            }
            if (readers.size() > MAX_FILES) {
                readers.pollFirstEntry();
            }
        } else {
            reader.runBytes += end - start;
        }
        reader.reached = Math.max(reader.reached, end);
        reader.fetchedUpTo = Math.max(reader.fetchedUpTo, end);

        long least = hit ? 0 : terms.settings().minReadAheadBytes();
        long goal = reader.reached
                + Math.min(
                        file.size() - reader.reached,
                        Math.min(Math.max(least, GROWTH * reader.runBytes), fetcher.aheadBytes()));
        // Steps are whole blocks, and grow to whole transfers.
        long step = Math.clamp(
                Long.highestOneBit(Math.max(least, reader.runBytes)), Extents.BLOCK_BYTES, fetcher.stepBytes());
        while (reader.fetchedUpTo < goal && fetcher.hasRoom()) {
            long until =
                    reader.fetchedUpTo + Math.min(file.size() - reader.fetchedUpTo, step - reader.fetchedUpTo % step);
            fetcher.start(file.id(), reader.fetchedUpTo, until);
            reader.fetchedUpTo = until;
        }
    }

    public long hits() {
        return hits;
    }

    public long misses() {
        return misses;
    }
}
