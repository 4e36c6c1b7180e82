package io.flexcache.replication.mirror;

import io.flexcache.replication.step.Step;
import io.flexcache.replication.step.Steps;
import io.flexcache.store.disk.Index;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** The rows of an index as they were when this was made. Only the thread that made it may call it. */
public final class AllRows implements AutoCloseable {

    private final Index.Cursor cursor;
    private Map.@Nullable Entry<byte[], byte[]> ahead;

    AllRows(Index index) throws IOException {
        cursor = index.seek(new byte[] {0}, new byte[] {-1});
        try {
            // A cursor takes its view of the index with its first row.
            ahead = cursor.next();
        } catch (IOException e) {
            cursor.close();
            throw e;
        }
    }

    /** About so many bytes of them, or none at the end. */
    public Step.Rows next(int bytes) throws IOException {
        SortedMap<byte[], Optional<byte[]>> rows = Steps.noRows();
        for (long taken = 0; ahead != null && taken < bytes; ahead = cursor.next()) {
            rows.put(ahead.getKey(), Optional.of(ahead.getValue()));
            taken += ahead.getKey().length + ahead.getValue().length;
        }
        return new Step.Rows(rows);
    }

    @Override
    public void close() {
        cursor.close();
    }
}
