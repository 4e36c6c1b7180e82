package io.flexcache.origin.change;

import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Counts the bytes that each file uses from its extents, in the background. Formats 1 and 2 stored an upper bound, and a
 * restore brings back numbers that include room which is no longer kept. Only the loop may call it.
 */
public final class Recount {
    private static final long ALL = Long.MAX_VALUE;
    private static final int INODES_PER_STEP = 128;
    private static final Duration PAUSE = Duration.ofMillis(5);

    private final Loop loop;
    private final Store store;
    private final Changes changes;
    private boolean counting;

    public Recount(Loop loop, Store store, Changes changes) {
        this.loop = loop;
        this.store = store;
        this.changes = changes;
        store.onRecovery(this::resume);
        resume();
    }

    /** Call it in the record that ends a restore. */
    public void startOver() {
        store.tables().delete(OriginSchema.RECOUNTED_UP_TO);
        resume();
    }

    private void resume() {
        if (!counting) {
            counting = true;
            loop.execute(() -> Futures.always(Attempts.untilDone(loop, this::step), () -> counting = false));
        }
    }

    private CompletableFuture<Void> step() {
        long from = store.tables().number(OriginSchema.RECOUNTED_UP_TO);
        if (from == ALL || store.catalog().restoring().isPresent()) {
            return Futures.done();
        }
        store.requireReadyFor(List.of());
        List<Attributes> inodes = store.tree().after(new InodeId(from), INODES_PER_STEP);
        long reached = from;
        try {
            for (Attributes inode : inodes) {
                if (inode.type() == FileType.FILE && inode.links() > 0 && inode.usedBytes() > 0) {
                    correct(inode);
                }
                reached = inode.id().value();
            }
            reached = inodes.size() < INODES_PER_STEP ? ALL : reached;
        } finally {
            if (reached != from) {
                store.tables().put(OriginSchema.RECOUNTED_UP_TO, reached);
            }
        }
        throw new NotYet(loop.pause(PAUSE));
    }

    /** The change counter stays, so caches keep their data, and take the new number with their next delegation. */
    private void correct(Attributes file) {
        long held = store.census().of(file, 0, file.size()).held();
        if (held != file.usedBytes()) {
            store.requireReadyFor(List.of(file.id()));
            changes.apply(
                    List.of(new Effect.PutInode(file.edit().usedBytes(held).build())), () -> {});
        }
    }
}
