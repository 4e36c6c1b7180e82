package io.flexcache.store.crypto;

import io.flexcache.store.disk.Index;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** An index whose values are under AES-CTR, each after a nonce of its own. Keys must sort, so they stay as they are; a file's name is in one only as a keyed hash. */
public record EncryptedIndex(Index index, Key key) implements Index {
    private byte[] encrypt(byte[] value) {
        if (value.length == 0) {
            return value;
        }
        byte[] nonce = Key.nonce();
        byte[] stored = Key.withNonce(nonce, value);
        key.apply(nonce, 0, stored, Key.NONCE_BYTES, value.length);
        return stored;
    }

    private byte[] decrypt(byte[] stored) {
        if (stored.length == 0) {
            return stored;
        }
        byte[] value = Arrays.copyOfRange(stored, Key.NONCE_BYTES, stored.length);
        key.apply(Arrays.copyOf(stored, Key.NONCE_BYTES), 0, value, 0, value.length);
        return value;
    }

    @Override
    public byte @Nullable [] get(byte[] row) throws IOException {
        byte[] stored = index.get(row);
        return stored == null ? null : decrypt(stored);
    }

    @Override
    public Cursor seek(byte[] from, byte[] to) throws IOException {
        Cursor rows = index.seek(from, to);
        return new Cursor() {
            @Override
            public Map.@Nullable Entry<byte[], byte[]> next() throws IOException {
                Map.Entry<byte[], byte[]> row = rows.next();
                return row == null ? null : Map.entry(row.getKey(), decrypt(row.getValue()));
            }

            @Override
            public void close() {
                rows.close();
            }
        };
    }

    @Override
    public void commit(SortedMap<byte[], Optional<byte[]>> changes) throws IOException {
        var encrypted = new TreeMap<>(changes);
        encrypted.replaceAll((_, value) -> value.map(this::encrypt));
        index.commit(encrypted);
    }

    @Override
    public long sizeBytes() throws IOException {
        return index.sizeBytes();
    }

    @Override
    public long scrub(long place) throws IOException {
        return index.scrub(place);
    }

    @Override
    public long damageFound() {
        return index.damageFound();
    }

    @Override
    public void close() {
        index.close();
    }
}
