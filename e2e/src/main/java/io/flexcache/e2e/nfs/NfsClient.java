package io.flexcache.e2e.nfs;

import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v3.MountProgram;
import io.flexcache.nfs.v3.Nfs3Program;
import io.flexcache.nfs.v3.Procedure;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Volume;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A blocking NFSv3 client that any number of threads may share. It caches nothing, so every answer is the server's. A
 * refusal is an {@link NfsException}; a server that cannot be reached is an {@link UncheckedIOException}.
 */
public final class NfsClient implements AutoCloseable {
    private static final int LISTING_BYTES = 64 << 10;
    private static final int GUARDED = 1;
    private static final int PRE_OP_BYTES = 24;

    /**
     * How to mount.
     *
     * @param patience how long one call may go on being tried
     * @param hard whether a lost connection is dialled again and its calls repeated, as under a hard mount
     */
    public record Options(String path, int uid, int gid, Duration patience, boolean hard) {
        public static final Options DEFAULT = new Options("/vol", 0, 0, Duration.ofSeconds(60), false);
        public static final Options HARD = new Options("/vol", 0, 0, Duration.ofSeconds(60), true);

        public Options withPatience(Duration limit) {
            return new Options(path, uid, gid, limit, hard);
        }
    }

    private final Mount mount;
    private final FileHandle root;

    private NfsClient(Mount mount, FileHandle root) {
        this.mount = mount;
        this.root = root;
    }

    public static NfsClient mount(InetSocketAddress server) {
        return mount(server, Options.DEFAULT);
    }

    public static NfsClient mount(InetSocketAddress server, Options options) {
        var mount = new Mount(server, options);
        try {
            return new NfsClient(
                    mount,
                    handle(mount.call(MountProgram.NUMBER, MountProgram.MNT, out -> out.string(options.path()))));
        } catch (RuntimeException failure) {
            mount.close();
            throw failure;
        }
    }

    public FileHandle root() {
        return root;
    }

    /** Resolves a path from the volume's root, without following symbolic links. */
    public FileHandle lookup(String path) {
        FileHandle found = root;
        for (Bytes name : Export.components(Bytes.of(path))) {
            found = handle(call(Procedure.LOOKUP, found, out -> out.bytes(name)));
        }
        return found;
    }

    public FileHandle lookup(FileHandle directory, String name) {
        return handle(call(Procedure.LOOKUP, directory, out -> out.string(name)));
    }

    /** Makes a new file, or fails if the name is taken. */
    public FileHandle create(FileHandle directory, String name) {
        return made(call(
                Procedure.CREATE,
                directory,
                out -> settings(out.string(name).int32(GUARDED), NewAttributes.ofMode(0644))));
    }

    public FileHandle mkdir(FileHandle directory, String name) {
        return made(call(Procedure.MKDIR, directory, out -> settings(out.string(name), NewAttributes.ofMode(0755))));
    }

    public FileHandle symlink(FileHandle directory, String name, String target) {
        return made(call(
                Procedure.SYMLINK,
                directory,
                out -> settings(out.string(name), NewAttributes.NONE).string(target)));
    }

    public String readlink(FileHandle link) {
        return text(skipAttributes(call(Procedure.READLINK, link, _ -> {})));
    }

    /** Writes data of any length, and returns once it is stable. */
    public void write(FileHandle file, long offset, byte[] data) {
        write(file, offset, data, ExportedVolume.FILE_SYNC);
    }

    /** Gives the first write verifier seen. The data is safe once {@link #commit} has given the same. */
    public long writeUnstable(FileHandle file, long offset, byte[] data) {
        return write(file, offset, data, ExportedVolume.UNSTABLE);
    }

    private long write(FileHandle file, long offset, byte[] data, int stability) {
        long firstVerifier = 0;
        int done = 0;
        do {
            long position = offset + done;
            byte[] part =
                    Arrays.copyOfRange(data, done, done + Math.min(data.length - done, Volume.MAX_TRANSFER_BYTES));
            XdrReader in = skipChange(call(
                    Procedure.WRITE,
                    file,
                    out -> out.int64(position)
                            .int32(part.length)
                            .int32(stability)
                            .opaque(part)));
            int count = in.int32();
            Status.IO.raiseIf(in.int32() < stability);
            firstVerifier = done == 0 ? in.int64() : firstVerifier;
            done += count;
        } while (done < data.length);
        return firstVerifier;
    }

    /** Makes earlier writes stable, and gives the write verifier. */
    public long commit(FileHandle file) {
        return skipChange(call(Procedure.COMMIT, file, out -> out.int64(0).int32(0)))
                .int64();
    }

    /** Reads any length; the result is short only at the file's end. */
    public byte[] read(FileHandle file, long offset, int length) {
        var data = new ByteArrayOutputStream();
        boolean end = false;
        while (!end && data.size() < length) {
            int count = Math.min(length - data.size(), Volume.MAX_TRANSFER_BYTES);
            long position = offset + data.size();
            XdrReader in = skipAttributes(
                    call(Procedure.READ, file, out -> out.int64(position).int32(count)));
            in.int32();
            end = in.bool();
            data.writeBytes(in.opaque(count));
        }
        return data.toByteArray();
    }

    /** Makes one READ, and gives only the count of its bytes, so that a benchmark pays for no copies. */
    public int readAndDiscard(FileHandle file, long offset, int length) {
        return skipAttributes(
                        call(Procedure.READ, file, out -> out.int64(offset).int32(length)))
                .int32();
    }

    public byte[] readAll(FileHandle file) {
        return read(file, 0, Integer.MAX_VALUE);
    }

    public FileInfo getattr(FileHandle file) {
        return FileInfo.decode(call(Procedure.GETATTR, file, _ -> {}));
    }

    /** Sets all but the access control list, which version 3 cannot carry. */
    public void setattr(FileHandle file, NewAttributes attributes) {
        call(Procedure.SETATTR, file, out -> settings(out, attributes).bool(false));
    }

    /** Every name but "." and "..", in the server's order. */
    public List<String> list(FileHandle directory) {
        var names = new ArrayList<String>();
        long cookie = 0;
        XdrReader in;
        do {
            long after = cookie;
            in = skipAttributes(call(
                    Procedure.READDIR,
                    directory,
                    out -> out.int64(after).int64(0).int32(LISTING_BYTES)));
            in.int64();
            while (in.bool()) {
                in.int64();
                names.add(text(in));
                cookie = in.int64();
            }
        } while (!in.bool());
        names.removeAll(List.of(".", ".."));
        return names;
    }

    public void rename(FileHandle fromDirectory, String fromName, FileHandle toDirectory, String toName) {
        call(
                Procedure.RENAME,
                fromDirectory,
                out -> out.string(fromName).bytes(toDirectory.value()).string(toName));
    }

    public void link(FileHandle file, FileHandle directory, String name) {
        call(Procedure.LINK, file, out -> out.bytes(directory.value()).string(name));
    }

    public void remove(FileHandle directory, String name) {
        call(Procedure.REMOVE, directory, out -> out.string(name));
    }

    public void rmdir(FileHandle directory, String name) {
        call(Procedure.RMDIR, directory, out -> out.string(name));
    }

    @Override
    public void close() {
        mount.close();
    }

    private XdrReader call(Procedure procedure, FileHandle subject, Consumer<XdrWriter> rest) {
        return mount.call(Nfs3Program.NUMBER, procedure.number(), out -> rest.accept(out.bytes(subject.value())));
    }

    private static XdrWriter settings(XdrWriter out, NewAttributes attributes) {
        for (Integer number : Arrays.asList(attributes.mode(), attributes.uid(), attributes.gid())) {
            Optional.ofNullable(number).ifPresentOrElse(value -> out.bool(true).int32(value), () -> out.bool(false));
        }
        Optional.ofNullable(attributes.size())
                .ifPresentOrElse(size -> out.bool(true).int64(size), () -> out.bool(false));
        for (NewAttributes.Time time : Arrays.asList(attributes.accessed(), attributes.modified())) {
            switch (time) {
                case null -> out.int32(0);
                case NewAttributes.Time.Now _ -> out.int32(1);
                case NewAttributes.Time.At(Instant at) ->
                    out.int32(2).int32((int) at.getEpochSecond()).int32(at.getNano());
            }
        }
        return out;
    }

    private static FileHandle handle(XdrReader in) {
        return new FileHandle(in.bytes());
    }

    private static FileHandle made(XdrReader in) {
        Status.SERVERFAULT.raiseIf(!in.bool());
        return handle(in);
    }

    private static String text(XdrReader in) {
        return new String(in.bytes().toArray(), StandardCharsets.UTF_8);
    }

    private static XdrReader skipAttributes(XdrReader in) {
        in.optional(() -> FileInfo.decode(in));
        return in;
    }

    private static XdrReader skipChange(XdrReader in) {
        in.optional(() -> in.fixed(PRE_OP_BYTES));
        return skipAttributes(in);
    }
}
