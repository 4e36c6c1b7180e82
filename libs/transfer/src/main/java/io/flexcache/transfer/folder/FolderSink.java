package io.flexcache.transfer.folder;

import io.flexcache.admin.text.ErrorLine;
import io.flexcache.admin.transfer.Batch;
import io.flexcache.admin.transfer.Item;
import io.flexcache.admin.transfer.Metadata;
import io.flexcache.admin.transfer.Sink;
import io.flexcache.transfer.AclText;
import io.flexcache.transfer.Trail;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.Mode;
import io.flexcache.volume.UserError;
import io.flexcache.volume.Volume;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Builds a tree in a folder that is empty or missing. The top stays private until the end, so nobody can steer a path
 * elsewhere meanwhile. It remembers the path of each file that has several names.
 */
public final class FolderSink implements Sink {
    private static final byte[] ITSELF = {'.'};

    /** An inode that has begun. {@code descriptor} is -1 unless it is a file or folder. */
    @SuppressWarnings("ArrayRecordComponent") // Places are never compared.
    private record Place(long parent, byte[] name, long descriptor, Metadata metadata, boolean made) {}

    private final Path folder;
    private final MemorySegment buffer = Arena.ofAuto().allocate(Volume.MAX_TRANSFER_BYTES, Long.BYTES);
    private final Trail trail = new Trail();
    private final Deque<Place> places = new ArrayDeque<>();
    private final Map<Long, byte[]> shared = new HashMap<>();
    private final List<String> losses = new ArrayList<>();
    private long ownersNotKept;

    /** Nothing is made before the first item. */
    public FolderSink(Path folder) {
        Linux.require();
        this.folder = folder;
        if (Files.exists(folder)) {
            try (Stream<Path> files = Files.list(folder)) {
                if (files.anyMatch(file -> !file.endsWith("lost+found"))) {
                    throw new UserError("%s is not empty; give a new or empty folder".formatted(folder));
                }
            } catch (IOException e) {
                throw new UserError(
                        "cannot use %s as a folder: %s"
                                .formatted(folder, Files.isDirectory(folder) ? ErrorLine.cause(e) : "it is a file"),
                        e);
            }
        }
    }

    /** How many inodes now belong to this user, since only root can give them away. */
    public long ownersNotKept() {
        return ownersNotKept;
    }

    @Override
    public List<String> accept(Batch batch) {
        losses.clear();
        try {
            for (Item item : batch.items()) {
                switch (item) {
                    case Item.Begin begin -> begin(begin);
                    case Item.Data data -> write(data);
                    case Item.Link link -> link(link);
                    case Item.End _ -> end(places.element());
                    case Item.Loss _ -> {}
                }
            }
        } catch (IOException e) {
            throw new UserError("cannot write %s%s: %s".formatted(folder, trail, ErrorLine.cause(e)), e);
        }
        return List.copyOf(losses);
    }

    private void begin(Item.Begin begin) throws IOException {
        trail.enter(begin.name());
        Metadata metadata = begin.metadata();
        if (places.isEmpty()) {
            long top = Linux.call(
                    "openat",
                    Linux.AT_FDCWD,
                    Bytes.of(Files.createDirectories(folder).toString()).toArray(),
                    Linux.O_DIRECTORY);
            places.push(new Place(top, ITSELF, top, metadata, true));
            attempt("its mode", "fchmod", top, 0700);
            return;
        }
        long parent = places.element().descriptor;
        byte[] name = Trail.checked(begin.name());
        long descriptor = -1;
        boolean made = true;
        switch (metadata.type()) {
            case DIRECTORY -> {
                if (places.size() > 1
                        || !Bytes.of(name).toString().equals("lost+found")
                        || !Files.exists(folder.resolve("lost+found"))) {
                    Linux.call("mkdirat", parent, name, 0700);
                }
                descriptor = Linux.call("openat", parent, name, Linux.O_DIRECTORY | Linux.O_NOFOLLOW);
            }
            case FILE ->
                descriptor = Linux.call("openat", parent, name, Linux.O_WRONLY | Linux.O_CREAT | Linux.O_EXCL, 0600);
            case SYMLINK -> Linux.call("symlinkat", metadata.target(), parent, name);
            case FIFO, SOCKET, BLOCK_DEVICE, CHARACTER_DEVICE ->
                made = attempt(
                        "this special file",
                        "mknodat",
                        parent,
                        name,
                        Linux.format(metadata.type()) | 0600,
                        device(metadata.device()));
        }
        places.push(new Place(parent, name, descriptor, metadata, made));
        if (begin.shared() != 0) {
            var path = new ByteArrayOutputStream();
            path.write('.');
            trail.names().forEach(part -> {
                path.write('/');
                path.writeBytes(part);
            });
            shared.put(begin.shared(), path.toByteArray());
        }
    }

    /** As makedev(3) does. */
    private static long device(long numbers) {
        long major = numbers >>> 32;
        long minor = numbers & 0xffffffffL;
        return (major & ~0xfffL) << 32 | (major & 0xfff) << 8 | (minor & ~0xffL) << 12 | (minor & 0xff);
    }

    private void write(Item.Data data) throws Linux.Errno {
        MemorySegment bytes = staged(data.bytes());
        for (long done = 0; done < bytes.byteSize(); ) {
            done += Linux.call(
                    "pwrite",
                    places.element().descriptor,
                    bytes.asSlice(done),
                    bytes.byteSize() - done,
                    data.offset() + done);
        }
    }

    private MemorySegment staged(byte[] bytes) {
        return buffer.asSlice(0, bytes.length).copyFrom(MemorySegment.ofArray(bytes));
    }

    private void link(Item.Link link) {
        trail.enter(link.name());
        attempt(
                "this hard link",
                "linkat",
                places.getLast().descriptor,
                shared.getOrDefault(link.shared(), new byte[0]),
                places.element().descriptor,
                Trail.checked(link.name()),
                0);
        trail.leave();
    }

    private void end(Place place) throws Linux.Errno {
        Metadata metadata = place.metadata;
        if (metadata.type() == FileType.FILE) {
            Linux.call("ftruncate", place.descriptor, metadata.size());
        }
        if (place.made) {
            setXattrs(place);
            setAttributes(place);
        }
        if (places.size() == 1) {
            Linux.call("syncfs", place.descriptor);
        }
        Linux.close(places.pop().descriptor);
        trail.leave();
    }

    private void setXattrs(Place place) {
        for (Metadata.Xattr xattr : place.metadata.xattrs()) {
            byte[] name = ByteBuffer.allocate(5 + xattr.name().length)
                    .put(Bytes.of("user.").toArray())
                    .put(xattr.name())
                    .array();
            attempt(
                    "the extended attribute " + Bytes.of(name),
                    "fsetxattr",
                    place.descriptor,
                    name,
                    staged(xattr.value()),
                    xattr.value().length,
                    0);
        }
        byte[] acl = Bytes.of(place.metadata.acl()).toArray();
        if (acl.length > 0) {
            attempt(
                    "its access control list",
                    "fsetxattr",
                    place.descriptor,
                    Bytes.of(AclText.XATTR).toArray(),
                    staged(acl),
                    acl.length,
                    0);
        }
    }

    private void setAttributes(Place place) throws Linux.Errno {
        Metadata metadata = place.metadata;
        MemorySegment times = buffer.copyFrom(MemorySegment.ofArray(Stream.of(metadata.accessed(), metadata.modified())
                .flatMapToLong(time -> LongStream.of(time.getEpochSecond(), time.getNano()))
                .toArray()));
        attempt("its times", "utimensat", place.parent, place.name, times, Linux.AT_SYMLINK_NOFOLLOW);
        int mode = metadata.mode();
        try {
            Linux.call("fchownat", place.parent, place.name, metadata.uid(), metadata.gid(), Linux.AT_SYMLINK_NOFOLLOW);
        } catch (Linux.Errno e) {
            if (e.number != Linux.EPERM && e.number != Linux.EINVAL) {
                throw e;
            }
            ownersNotKept++;
            // Or another's program would run as whoever exported it.
            mode &= metadata.type() == FileType.DIRECTORY ? Mode.ALL : ~(Mode.SET_UID | Mode.SET_GID);
        }
        if (metadata.type() != FileType.SYMLINK) {
            attempt("its mode", "fchmodat", place.parent, place.name, mode, 0);
        }
    }

    /** For what a file system or a user may be unable to do, and the rest of the copy does not depend on. */
    private boolean attempt(String what, String function, Object... arguments) {
        try {
            Linux.call(function, arguments);
            return true;
        } catch (Linux.Errno e) {
            losses.add("%s: cannot keep %s: %s".formatted(trail, what, e.getMessage()));
            return false;
        }
    }

    @Override
    public void close() {
        while (!places.isEmpty()) {
            Linux.close(places.pop().descriptor);
        }
    }
}
