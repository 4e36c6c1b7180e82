package io.flexcache.store.folder;

import io.flexcache.store.disk.StoreFiles;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;

/**
 * The way that a leading replica's changes take: to a majority's disks first, and only then to the folder. Once the replica
 * no longer leads, whatever would wait for the others never returns. Any thread may call it.
 */
public interface Replication {
    /** A sync of these returns when a majority has what was written. */
    StoreFiles files();

    /** Replaces a small file of the folder. */
    void write(String name, byte[] content);

    /** Returns when no other replica can be leading. */
    void awaitLease();

    /** Hears how to have a segment read whole and mended, which says whether it is then sound. */
    void opened(LongFunction<CompletableFuture<Boolean>> check);

    /** This replica's store cannot go on, so another is to lead. */
    void failed(String why);
}
