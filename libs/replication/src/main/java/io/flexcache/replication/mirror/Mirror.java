package io.flexcache.replication.mirror;

import io.flexcache.replication.step.Area;
import io.flexcache.replication.step.Batches;
import io.flexcache.replication.step.Point;
import io.flexcache.replication.step.SegmentId;
import io.flexcache.replication.step.Step;
import io.flexcache.replication.step.Steps;
import io.flexcache.store.disk.Disk;
import io.flexcache.store.disk.Index;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.store.log.Opening;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.file.TwinFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Takes committed steps on this replica's files. Any thread may call it. */
public final class Mirror implements AutoCloseable {
    /** The folder at one entry, but for its segments. */
    public record Cut(Point point, List<SegmentId> segments, List<Step.Put> files, AllRows rows) {}

    /** Work on the files while no step is taken. */
    public interface Work<T> {
        T at(Point applied) throws IOException;
    }

    private final Path data;
    private final Index index;
    private final SegmentFiles segments;

    /** Only a descriptor that was open at the time is sure to hear that a write has failed. */
    private final Map<SegmentId, Disk.Segment> unsynced = new HashMap<>();

    private volatile Point applied;
    private volatile Point marked;
    private volatile boolean released;
    private long unsyncedBytes;
    private long sealedBelow;
    private boolean foldersChanged;

    public Mirror(DataFolder folder) throws IOException {
        data = folder.path();
        segments = new SegmentFiles(data);
        Mark mark = Mark.read(data);
        applied = mark.point();
        sealedBelow = mark.sealedBelow();
        marked = applied;
        index = folder.openFiles(Opening.TO_SERVE).index();
        try {
            // The first commit opens the databases anew, and would wait for whoever is copying the rows.
            index.commit(Steps.noRows());
        } catch (IOException e) {
            index.close();
            throw e;
        }
    }

    /** After a failure it may be called again with the same batch. */
    public synchronized void apply(Batches.Batch batch) throws IOException {
        if (batch.end().index() <= applied.index()) {
            return;
        }
        List<Step> steps = Steps.decode(batch.steps());
        for (Step step : steps) {
            take(step);
        }
        if (batch.number() > 0) {
            released = steps.contains(new Step.Release());
        }
        unsyncedBytes += batch.steps().size();
        applied = batch.end();
        notifyAll();
    }

    private void take(Step step) throws IOException {
        switch (step) {
            case Step.Create(SegmentId segment, long bytes) -> {
                forget(segment);
                unsynced.put(segment, segments.create(segment, bytes));
                sealedBelow = segment.area() == Area.LOG ? SegmentFiles.sealedBelow(List.of(segment)) : sealedBelow;
            }
            case Step.Write write -> write(write);
            case Step.Delete(SegmentId segment) -> {
                forget(segment);
                segments.delete(segment);
            }
            case Step.SetAside(SegmentId segment) -> {
                forget(segment);
                segments.disk(segment.area()).setAside(segment.number());
            }
            case Step.Rows rows -> {
                // So that the folder of a replica that has crashed can be exported as it is.
                sync();
                index.commit(rows.changes());
            }
            case Step.Put(String name, Bytes content) -> new TwinFile(data.resolve(name)).replace(content.toArray());
            case Step.Release _ -> {}
        }
    }

    /** A segment is missing if a step that is being taken again comes before its deletion, or if it is lost and yet to be mended. */
    private void write(Step.Write write) throws IOException {
        Disk.Segment file = unsynced.get(write.segment());
        if (file == null && segments.exists(write.segment())) {
            file = segments.open(write.segment());
            unsynced.put(write.segment(), file);
        }
        if (file != null) {
            file.write(write.position(), write.data());
        }
    }

    private void forget(SegmentId segment) throws IOException {
        foldersChanged = true;
        Disk.Segment file = unsynced.remove(segment);
        if (file != null) {
            file.close();
        }
    }

    private void sync() throws IOException {
        for (var files = unsynced.values().iterator(); files.hasNext(); ) {
            Disk.Segment file = files.next();
            try {
                file.sync();
            } catch (IOException e) {
                // A second sync could pass with the pages dropped, so this must never count as a passing shortage.
                throw new UncheckedIOException(e);
            }
            file.close();
            files.remove();
        }
        if (foldersChanged) {
            segments.syncFolders();
            foldersChanged = false;
        }
    }

    /** Makes all that was applied durable, so that the log need not keep it. */
    public synchronized void mark() throws IOException {
        if (!applied.equals(marked)) {
            sync();
            new Mark(applied, sealedBelow).write(data);
            marked = applied;
            unsyncedBytes = 0;
        }
    }

    synchronized long unmarkedBytes() {
        return unsyncedBytes;
    }

    public synchronized <T> T atRest(Work<T> work) throws IOException {
        return work.at(applied);
    }

    /** The caller closes the rows. */
    public synchronized Cut cut() throws IOException {
        List<Step.Put> files = new ArrayList<>();
        for (TwinFile twin : TwinFile.in(data)) {
            twin.read()
                    .ifPresent(content ->
                            files.add(new Step.Put(String.valueOf(twin.file().getFileName()), Bytes.of(content))));
        }
        return new Cut(applied, segments.list(), files, new AllRows(index));
    }

    /** Says whether that entry was applied in time. */
    public boolean awaitApplied(long entry, Duration patience) {
        if (applied.index() >= entry) {
            return true;
        }
        synchronized (this) {
            return Monitors.await(this, () -> applied.index() >= entry, patience);
        }
    }

    public Point applied() {
        return applied;
    }

    public Point marked() {
        return marked;
    }

    /** Whether the last batch was a leader's release. After a start it is not known, and taken to be no. */
    public boolean isReleased() {
        return released;
    }

    public Index index() {
        return index;
    }

    public SegmentFiles segments() {
        return segments;
    }

    @Override
    public synchronized void close() throws IOException {
        index.close();
        for (Disk.Segment file : unsynced.values()) {
            file.close();
        }
    }
}
