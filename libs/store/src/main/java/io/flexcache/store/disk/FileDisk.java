package io.flexcache.store.disk;

import static java.util.Objects.requireNonNull;

import io.flexcache.volume.file.DurableFiles;
import io.flexcache.volume.file.Quarantine;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Segments as files in a real folder. */
public final class FileDisk implements Disk {
    private static final String SUFFIX = ".segment";
    private static final ByteBuffer ZEROS = ByteBuffer.allocateDirect(256 << 10).asReadOnlyBuffer();

    private final Path folder;
    private final Set<StandardOpenOption> access;

    private FileDisk(Path folder, Set<StandardOpenOption> access) {
        this.folder = folder;
        this.access = access;
    }

    /** The folder is made with the first segment, so that a full disk cannot stop a start. */
    public FileDisk(Path folder) {
        this(folder, Set.of(StandardOpenOption.READ, StandardOpenOption.WRITE));
    }

    public static FileDisk forReading(Path folder) {
        return new FileDisk(folder, Set.of(StandardOpenOption.READ));
    }

    @Override
    public List<Long> segments() throws IOException {
        return DurableFiles.list(folder).stream()
                .map(file -> file.getFileName().toString())
                .filter(name -> name.matches("[0-9]{12}\\.segment"))
                .map(name -> Long.valueOf(name.substring(0, name.length() - SUFFIX.length())))
                .toList();
    }

    @Override
    public boolean exists(long number) {
        return !Files.notExists(path(number));
    }

    @Override
    public void setAside(long number) throws IOException {
        Quarantine.of(requireNonNull(folder.toAbsolutePath().getParent())).take(path(number));
    }

    @Override
    public Segment create(long number, long bytes) throws IOException {
        DurableFiles.createFolders(folder);
        Path file = Files.createFile(path(number));
        try {
            Preallocation.claim(file, bytes);
            return open(number);
        } catch (IOException e) {
            Files.deleteIfExists(file);
            throw e;
        }
    }

    @Override
    public Segment open(long number) throws IOException {
        return new OpenFile(FileChannel.open(path(number), access), new CachedReads(path(number)));
    }

    @Override
    public void delete(long number) throws IOException {
        Files.deleteIfExists(path(number));
    }

    @Override
    public void syncFolder() throws IOException {
        DurableFiles.syncFolder(folder);
    }

    @Override
    public long availableBytes() {
        return folder.toFile().getUsableSpace();
    }

    private Path path(long number) {
        return folder.resolve(String.format(Locale.ROOT, "%012d%s", number, SUFFIX));
    }

    private record OpenFile(FileChannel channel, CachedReads cached) implements Segment {
        @Override
        public void write(long position, ByteBuffer... parts) throws IOException {
            long left = 0;
            for (ByteBuffer part : parts) {
                left += part.remaining();
            }
            channel.position(position);
            while (left > 0) {
                left -= channel.write(parts);
            }
        }

        /** A sync of blocks that were only claimed must also record, in the file system, that they now hold data. */
        @Override
        public void prepare(long position, int bytes) throws IOException {
            for (int done = 0; done < bytes; done += ZEROS.capacity()) {
                write(position + done, ZEROS.slice(0, Math.min(bytes - done, ZEROS.capacity())));
            }
        }

        @Override
        public void read(long position, ByteBuffer into) throws IOException {
            for (long at = position; into.hasRemaining(); ) {
                int count = channel.read(into, at);
                if (count < 0) {
                    throw new EOFException("The segment ends at " + at);
                }
                at += count;
            }
        }

        @Override
        public boolean readIfCached(long position, ByteBuffer into) {
            return cached.read(position, into);
        }

        @Override
        public void sync() throws IOException {
            channel.force(false);
        }

        @Override
        public long size() throws IOException {
            return channel.size();
        }

        @Override
        public void close() throws IOException {
            cached.close();
            channel.close();
        }
    }
}
