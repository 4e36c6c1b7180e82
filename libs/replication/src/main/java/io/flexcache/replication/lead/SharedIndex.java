package io.flexcache.replication.lead;

import io.flexcache.replication.step.Step;
import io.flexcache.store.disk.Index;
import java.io.IOException;
import java.util.Optional;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** A leader's index, which is read here and committed to through the log. */
record SharedIndex(Index local, Term term) implements Index {
    @Override
    public byte @Nullable [] get(byte[] key) throws IOException {
        return local.get(key);
    }

    @Override
    public Cursor seek(byte[] from, byte[] to) throws IOException {
        return local.seek(from, to);
    }

    @Override
    public void commit(SortedMap<byte[], Optional<byte[]>> changes) {
        term.take(new Step.Rows(changes));
    }

    @Override
    public long sizeBytes() throws IOException {
        return local.sizeBytes();
    }

    @Override
    public long scrub(long place) throws IOException {
        return local.scrub(place);
    }

    @Override
    public long damageFound() {
        return local.damageFound();
    }

    /** The replica goes on using it. */
    @Override
    public void close() {}
}
