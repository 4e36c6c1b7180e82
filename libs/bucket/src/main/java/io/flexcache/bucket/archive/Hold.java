package io.flexcache.bucket.archive;

import io.flexcache.store.schema.StoreSchema.StoredObject;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * While it exists, nobody else deletes its writer's objects, nor those that it borrows.
 *
 * @param run with {@code sequence}, a durable point in the writer's log, by which a copy of its folder learns that it is one
 * @param borrowed the {@link Contents} that name other writers' objects which it needs
 */
public record Hold(
        String writer,
        String holder,
        Instant renewed,
        long run,
        long sequence,
        @Nullable StoredObject borrowed) {}
