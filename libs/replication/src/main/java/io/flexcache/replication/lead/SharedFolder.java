package io.flexcache.replication.lead;

import io.flexcache.replication.mirror.Mirror;
import io.flexcache.replication.step.Area;
import io.flexcache.replication.step.SegmentId;
import io.flexcache.replication.step.Step;
import io.flexcache.store.disk.Disk;
import io.flexcache.store.disk.StoreFiles;
import io.flexcache.store.folder.Replication;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;

/** What a leader's data folder writes through. */
public final class SharedFolder implements Replication {
    /** What a leader needs of the rest of its replica. */
    public interface Group extends SharedDisk.Others {
        /** The least that any replica's disk has for the store. */
        @Override
        long availableBytes() throws IOException;

        /** See {@link Disk#mend}. */
        @Override
        boolean mend(SegmentId segment, long position, int bytes, int replica);

        void opened(LongFunction<CompletableFuture<Boolean>> check);

        void failed(String why);
    }

    private final Term term;
    private final Mirror mirror;
    private final Group group;

    public SharedFolder(Term term, Mirror mirror, Group group) {
        this.term = term;
        this.mirror = mirror;
        this.group = group;
    }

    @Override
    public StoreFiles files() {
        return new StoreFiles(disk(Area.LOG), disk(Area.ECHO), new SharedIndex(mirror.index(), term));
    }

    private Disk disk(Area area) {
        return new SharedDisk(area, mirror.segments().disk(area), term, group);
    }

    @Override
    public void write(String name, byte[] content) {
        term.take(new Step.Put(name, Bytes.of(content)));
    }

    @Override
    public void awaitLease() {
        term.lease().await();
    }

    @Override
    public void opened(LongFunction<CompletableFuture<Boolean>> check) {
        group.opened(check);
    }

    @Override
    public void failed(String why) {
        group.failed(why);
    }
}
