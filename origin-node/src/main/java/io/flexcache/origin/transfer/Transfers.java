package io.flexcache.origin.transfer;

import io.flexcache.admin.api.Tokens;
import io.flexcache.admin.api.TransferAdmin;
import io.flexcache.admin.transfer.Sink;
import io.flexcache.admin.transfer.Source;
import io.flexcache.origin.snapshot.Snapshots;
import io.flexcache.store.Store;
import io.flexcache.store.schema.Snapshot;
import io.flexcache.transfer.Copy;
import io.flexcache.transfer.volume.VolumeSink;
import io.flexcache.transfer.volume.VolumeSource;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A running origin's volume, as a copy's source or sink. */
public record Transfers(Loop loop, Store store, Snapshots snapshots, Volume volume) implements TransferAdmin {
    private static final String OWNER = Snapshots.FOR_EXPORT;
    private static final Duration RETRY = Duration.ofSeconds(1);

    /** On the loop, at the start: deletes the snapshots of exports that the last run did not see end. */
    public void forgetUnfinished() {
        store.catalog().all().stream()
                .filter(snapshot -> snapshot.owner().equals(OWNER))
                .forEach(snapshot -> discard(snapshot.name()));
    }

    @Override
    public Source read(@Nullable String snapshot, String path) {
        if (snapshot != null) {
            return source(Copy.await(loop.call(() -> store.catalog().get(snapshot))), path, () -> {});
        }
        String name = OWNER + "-" + Tokens.random().substring(0, 8);
        Snapshot own = Copy.await(loop.submit(() -> snapshots.create(name, OWNER)));
        try {
            return source(own, path, () -> discard(name));
        } catch (RuntimeException e) {
            discard(name);
            throw e;
        }
    }

    private Source source(Snapshot snapshot, String path, Runnable closed) {
        return new VolumeSource(new StoredTree(loop, store, snapshot.id()), path, closed);
    }

    private void discard(String name) {
        loop.execute(() -> {
            if (snapshots.restores().isUnderWay()) {
                loop.after(RETRY, () -> discard(name));
            } else {
                Futures.detach(snapshots.delete(name, OWNER));
            }
        });
    }

    @Override
    public Sink write(String path, boolean overwrite) {
        return new VolumeSink(volume, path, overwrite);
    }
}
