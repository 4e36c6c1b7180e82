package io.flexcache.replication.group;

import io.flexcache.replication.mirror.Mark;
import io.flexcache.replication.raft.LogFiles;
import io.flexcache.replication.step.Point;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.volume.UserError;
import io.flexcache.volume.file.DurableFiles;
import io.flexcache.volume.file.Sealed;
import io.flexcache.volume.file.TwinFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import org.apache.ratis.util.FileUtils;
import org.jspecify.annotations.Nullable;

/** The part of a data folder that is a replica's own: its standing, and its Raft log. Any thread may call it. */
public final class Home implements Closeable {
    private final Path data;
    private final Path folder;
    private final FileChannel lock;
    private volatile @Nullable Standing standing;

    /** Locks it. Throws a {@link UserError} for a folder that is in use, damaged, or holds something else. */
    public Home(Path data) throws IOException {
        this.data = data;
        folder = data.resolve(DataFolder.REPLICA);
        DurableFiles.createFolders(data);
        if (!Files.exists(folder)) {
            DataFolder.refuseForeignFiles(data);
        }
        DurableFiles.createFolders(folder);
        lock = FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (lock.tryLock() == null || DataFolder.isInUse(data)) {
            lock.close();
            throw new UserError("The data folder %s is locked by another node. Stop that one first.".formatted(data));
        }
        standing = file().read().flatMap(Sealed::open).map(Standing::decode).orElse(null);
        if (standing == null && (file().exists() || Files.exists(raftStorage()) || Files.exists(incomplete()))) {
            lock.close();
            throw new UserError(
                    "%s is damaged or missing. Empty the data folder, and it is rebuilt from the other replicas."
                            .formatted(file().file()));
        }
        file().mend();
    }

    private TwinFile file() {
        return new TwinFile(folder.resolve("standing"));
    }

    private Path incomplete() {
        return data.resolve(DataFolder.INCOMPLETE);
    }

    public Path data() {
        return data;
    }

    public Path raftStorage() {
        return folder.resolve("raft");
    }

    /** Nothing until the folder has had a part in a group. */
    public Optional<Standing> standing() {
        return Optional.ofNullable(standing);
    }

    public Lineage lineage() {
        return standing().map(Standing::lineage).orElse(Lineage.NONE);
    }

    /** It is ignored after a fence or force. */
    public synchronized void keep(Standing next) throws IOException {
        if (standing().map(now -> now.phase().mayBecome(next.phase())).orElse(true)) {
            file().replace(Sealed.of(next.encode()));
            standing = next;
        }
    }

    /** Notes that it has a vote, unless something else has happened to it meanwhile. Says whether that is news. */
    public synchronized boolean joined() throws IOException {
        Optional<Standing> joining = standing().filter(now -> now.phase() == Standing.Phase.JOINING);
        if (joining.isPresent()) {
            keep(joining.get().in(Standing.Phase.MEMBER));
        }
        return joining.isPresent();
    }

    public LogFiles logFiles() {
        return LogFiles.of(raftStorage(), lineage().group());
    }

    /** Keeps anyone from opening the files, until {@link #completeAt}. */
    public void markIncomplete() throws IOException {
        DurableFiles.replace(incomplete(), new byte[0]);
    }

    public void completeAt(Point point) throws IOException {
        new Mark(point, 0).write(data);
        Files.deleteIfExists(incomplete());
        DurableFiles.syncFolder(folder);
    }

    public void dropRaftLog() throws IOException {
        if (Files.exists(raftStorage())) {
            FileUtils.deleteFully(raftStorage());
            DurableFiles.syncFolder(folder);
        }
    }

    /** Leaves a plain data folder. */
    public void dissolve() throws IOException {
        dropRaftLog();
        FileUtils.deleteFully(folder);
        DurableFiles.syncFolder(data);
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
