package io.flexcache.transfer.folder;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.admin.transfer.Batch;
import io.flexcache.admin.transfer.Item;
import io.flexcache.admin.transfer.Metadata;
import io.flexcache.admin.transfer.Source;
import io.flexcache.transfer.AclText;
import io.flexcache.transfer.Trail;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.Mode;
import io.flexcache.volume.UserError;
import io.flexcache.volume.Volume;
import io.flexcache.volume.change.Planner;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Walks a plain folder, without following links. It remembers each file that has several names. */
public final class FolderSource implements Source {
    private static final int STATX_BASIC_STATS = 0x7ff;
    private static final int SEEK_DATA = 3;
    private static final int SEEK_HOLE = 4;
    private static final int LISTING_BYTES = 32 << 10;
    private static final byte[] USER = "user.".getBytes(StandardCharsets.UTF_8);

    private record Identity(long device, long inode) {}

    /** An open folder or file, and how far it has been read. */
    private static final class Place {
        final long descriptor;
        final Metadata metadata;
        final Deque<byte[]> names = new ArrayDeque<>();
        long offset;
        long dataEnd;

        Place(long descriptor, Metadata metadata) {
            this.descriptor = descriptor;
            this.metadata = metadata;
        }
    }

    private final Path folder;
    private final MemorySegment buffer = Arena.ofAuto().allocate(Volume.MAX_TRANSFER_BYTES, Long.BYTES);
    private final Trail trail = new Trail();
    private final Deque<Place> places = new ArrayDeque<>();
    private final Map<Identity, Long> shared = new HashMap<>();
    private boolean started;

    public FolderSource(Path folder) {
        Linux.require();
        if (!Files.isDirectory(folder)) {
            throw new UserError("%s is not a folder".formatted(folder));
        }
        this.folder = folder;
    }

    @Override
    public Batch next() {
        return Batch.gather(items -> {
            try {
                return step(items);
            } catch (Linux.Errno e) {
                throw new UserError("cannot read %s%s: %s".formatted(folder, trail, e.getMessage()), e);
            }
        });
    }

    private boolean step(List<Item> items) throws Linux.Errno {
        Place place = places.peek();
        if (!started) {
            started = true;
            begin(Linux.AT_FDCWD, Bytes.of(folder + "/.").toArray(), new byte[0], items);
        } else if (place == null) {
            return false;
        } else if (!(place.metadata.type() == FileType.DIRECTORY ? nextName(place, items) : nextData(place, items))) {
            Linux.close(places.pop().descriptor);
            end(items);
        }
        return true;
    }

    private void end(List<Item> items) {
        items.add(new Item.End());
        trail.leave();
    }

    /** The offsets are those of struct statx, which is the same on every architecture. */
    private void begin(long parent, byte[] path, byte[] name, List<Item> items) throws Linux.Errno {
        trail.enter(name);
        Linux.call("statx", parent, path, Linux.AT_SYMLINK_NOFOLLOW, STATX_BASIC_STATS, buffer);
        ByteBuffer stat = ByteBuffer.wrap(bytes(256)).order(ByteOrder.nativeOrder());
        int mode = stat.getChar(28);
        FileType type = Stream.of(FileType.values())
                .filter(each -> Linux.format(each) == (mode & ~Mode.ALL))
                .findFirst()
                .orElseThrow();
        long id = 0;
        if (type != FileType.DIRECTORY && stat.getInt(16) > 1) {
            id = shared.size() + 1L;
            Long first = shared.putIfAbsent(new Identity(stat.getLong(136), stat.getLong(32)), id);
            if (first != null) {
                items.add(new Item.Link(name, first));
                trail.leave();
                return;
            }
        }
        boolean opens = type == FileType.DIRECTORY || type == FileType.FILE;
        long descriptor =
                opens ? Linux.call("openat", parent, path, Linux.O_RDONLY | Linux.O_NOFOLLOW | Linux.O_NONBLOCK) : -1;
        byte[] target = type == FileType.SYMLINK
                ? bytes(Linux.call("readlinkat", parent, path, buffer, buffer.byteSize()))
                : new byte[0];
        Map<Bytes, byte[]> xattrs = opens ? xattrs(descriptor) : new TreeMap<>();
        String acl = new String(
                requireNonNullElse(xattrs.remove(Bytes.of(AclText.XATTR)), new byte[0]), StandardCharsets.UTF_8);
        var metadata = new Metadata(
                type,
                mode & Mode.ALL,
                stat.getInt(20),
                stat.getInt(24),
                stat.getLong(40),
                (long) stat.getInt(128) << 32 | Integer.toUnsignedLong(stat.getInt(132)),
                time(stat, 64),
                time(stat, 112),
                target,
                xattrs.entrySet().stream()
                        .filter(xattr -> isUsers(xattr.getKey()))
                        .map(xattr -> new Metadata.Xattr(
                                Arrays.copyOfRange(
                                        xattr.getKey().toArray(),
                                        USER.length,
                                        xattr.getKey().length()),
                                xattr.getValue()))
                        .toList(),
                acl);
        items.add(new Item.Begin(name, metadata, id));
        // A security label is the host's own, and is given anew wherever the file is mounted.
        String others = xattrs.keySet().stream()
                .filter(each -> !isUsers(each))
                .map(Bytes::toString)
                .filter(each -> !each.equals("security.selinux"))
                .collect(Collectors.joining(", "));
        if (!others.isEmpty()) {
            items.add(new Item.Loss("a volume holds only user extended attributes, not " + others));
        }
        if (opens) {
            places.push(new Place(descriptor, metadata));
        } else {
            end(items);
        }
    }

    private static boolean isUsers(Bytes xattr) {
        return xattr.toString().startsWith("user.");
    }

    private static Instant time(ByteBuffer stat, int offset) {
        return Instant.ofEpochSecond(stat.getLong(offset), stat.getInt(offset + Long.BYTES));
    }

    private byte[] bytes(long count) {
        return buffer.asSlice(0, count).toArray(ValueLayout.JAVA_BYTE);
    }

    private static byte[] text(byte[] bytes, int start) {
        int end = start;
        while (bytes[end] != 0) {
            end++;
        }
        return Arrays.copyOfRange(bytes, start, end);
    }

    private Map<Bytes, byte[]> xattrs(long descriptor) throws Linux.Errno {
        Map<Bytes, byte[]> xattrs = new TreeMap<>();
        try {
            byte[] names = bytes(Linux.call("flistxattr", descriptor, buffer, Planner.MAX_XATTR_BYTES));
            for (int at = 0; at < names.length; ) {
                byte[] name = text(names, at);
                xattrs.put(
                        Bytes.of(name),
                        bytes(Linux.call("fgetxattr", descriptor, name, buffer, Planner.MAX_XATTR_BYTES)));
                at += name.length + 1;
            }
        } catch (Linux.Errno e) {
            if (e.number != Linux.EOPNOTSUPP) {
                throw e;
            }
        }
        return xattrs;
    }

    /** The offsets are those of struct linux_dirent64. */
    private boolean nextName(Place parent, List<Item> items) throws Linux.Errno {
        if (parent.names.isEmpty()) {
            byte[] entries = bytes(Linux.call("getdents64", parent.descriptor, buffer, LISTING_BYTES));
            for (int at = 0;
                    at < entries.length;
                    at += ByteBuffer.wrap(entries)
                            .order(ByteOrder.nativeOrder())
                            .getChar(at + 16)) {
                parent.names.add(text(entries, at + 19));
            }
        }
        byte[] name = parent.names.poll();
        if (name != null && !isSkipped(parent, name)) {
            begin(parent.descriptor, name, name, items);
        }
        return name != null;
    }

    /** A file system's own lost+found is passed over when it cannot be read, as it never can by a pod's user. */
    private boolean isSkipped(Place parent, byte[] name) {
        String text = Bytes.of(name).toString();
        return text.equals(".")
                || text.equals("..")
                || (parent.equals(places.getLast())
                        && text.equals("lost+found")
                        && !Files.isReadable(folder.resolve(text)));
    }

    private boolean nextData(Place file, List<Item> items) throws Linux.Errno {
        if (file.offset >= file.dataEnd) {
            try {
                file.offset = Linux.call("lseek", file.descriptor, file.offset, SEEK_DATA);
            } catch (Linux.Errno e) {
                if (e.number == Linux.ENXIO) {
                    return false;
                }
                throw e;
            }
            file.dataEnd = Math.min(file.metadata.size(), Linux.call("lseek", file.descriptor, file.offset, SEEK_HOLE));
        }
        long wanted = Math.min(buffer.byteSize(), file.dataEnd - file.offset);
        long count = wanted > 0 ? Linux.call("pread", file.descriptor, buffer, wanted, file.offset) : 0;
        if (count == 0) {
            items.add(new Item.Loss("it changed while it was read"));
            return false;
        }
        items.add(new Item.Data(file.offset, bytes(count)));
        file.offset += count;
        return true;
    }

    @Override
    public void close() {
        while (!places.isEmpty()) {
            Linux.close(places.pop().descriptor);
        }
    }
}
