package io.flexcache.store.table;

import io.flexcache.store.disk.Index;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Every row as of one turn of the loop, to be read at leisure by the thread that began it. */
public final class StillRows implements AutoCloseable {
    private final Layers layers;
    private final long thaws;
    private final long damage;
    private final Index.Cursor cursor;
    private final Map.@Nullable Entry<byte[], byte[]> first;
    private SortedMap<byte[], Optional<byte[]>> unstored = Layers.empty();

    StillRows(Layers layers) throws IOException {
        this.layers = layers;
        thaws = layers.thaws();
        damage = layers.index().damageFound();
        cursor = layers.index().seek(new byte[] {0}, new byte[] {-1});
        try {
            // A cursor takes its view of the index with its first row.
            first = cursor.next();
        } catch (IOException e) {
            cursor.close();
            throw e;
        }
    }

    /** Makes the present turn the one. It says no if a checkpoint has ended meanwhile; then begin anew. Only the loop may call it. */
    public boolean settle() {
        if (layers.thaws() != thaws) {
            return false;
        }
        unstored = layers.unstored();
        return true;
    }

    /** In the order of their keys, once. */
    public void forEach(BiConsumer<byte[], byte[]> visitor) throws IOException {
        Layers.merge(first, cursor, Layers.empty(), unstored, (key, value) -> {
            visitor.accept(key, value);
            return true;
        });
        if (layers.index().damageFound() != damage) {
            // The cursor may have gone on in the other copy, at a later state.
            throw new IOException("a copy of the index failed while it was read");
        }
    }

    @Override
    public void close() {
        cursor.close();
    }
}
