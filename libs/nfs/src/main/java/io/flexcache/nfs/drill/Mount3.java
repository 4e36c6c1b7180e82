package io.flexcache.nfs.drill;

import io.flexcache.nfs.export.AccessBits;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.v3.MountProgram;
import io.flexcache.nfs.v3.Nfs3Program;
import io.flexcache.nfs.v3.Procedure;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Bytes;
import java.util.function.Consumer;

/** NFS version 3 (RFC 1813). */
final class Mount3 implements Mount {
    private static final int VERSION = 3;
    private static final int UNCHECKED = 0;
    private static final int ATTRIBUTE_BYTES = 84;
    private static final int LISTING_BYTES = 32 << 10;

    private final Caller caller;

    Mount3(Caller caller) {
        this.caller = caller;
    }

    @Override
    public Bytes root() {
        Bytes root = caller.call(
                        MountProgram.NUMBER,
                        VERSION,
                        MountProgram.MNT,
                        out -> out.string(Export.DEFAULT.junctionPath()))
                .bytes();
        call(Procedure.FSINFO, root, _ -> {});
        call(Procedure.PATHCONF, root, _ -> {});
        return root;
    }

    @Override
    public Bytes lookup(Bytes folder, String name) {
        return call(Procedure.LOOKUP, folder, out -> out.string(name)).bytes();
    }

    @Override
    public void access(Bytes file) {
        call(Procedure.ACCESS, file, out -> out.int32(AccessBits.READ | AccessBits.MODIFY | AccessBits.EXTEND));
    }

    @Override
    public void stat(Bytes file) {
        call(Procedure.GETATTR, file, _ -> {});
    }

    @Override
    public void chmod(Bytes file, int mode) {
        call(Procedure.SETATTR, file, out -> mode(out, mode).bool(false));
    }

    @Override
    public Bytes mkdir(Bytes folder, String name) {
        return made(call(Procedure.MKDIR, folder, out -> mode(out.string(name), 0755)));
    }

    @Override
    public Open create(Bytes folder, String name) {
        Bytes file =
                made(call(Procedure.CREATE, folder, out -> mode(out.string(name).int32(UNCHECKED), 0644)));
        return new Open(file, StateId.ANONYMOUS, null);
    }

    @Override
    public Open open(Bytes file, boolean writing) {
        stat(file);
        return new Open(file, StateId.ANONYMOUS, null);
    }

    @Override
    public void write(Open open, long offset, byte[] data, int stability) {
        call(
                Procedure.WRITE,
                open.file(),
                out -> out.int64(offset).int32(data.length).int32(stability).opaque(data));
    }

    @Override
    public void commit(Open open) {
        call(Procedure.COMMIT, open.file(), out -> out.int64(0).int32(0));
    }

    @Override
    public int read(Open open, long offset, int length) {
        XdrReader in =
                call(Procedure.READ, open.file(), out -> out.int64(offset).int32(length));
        in.optional(() -> in.fixed(ATTRIBUTE_BYTES));
        return in.int32();
    }

    @Override
    public void close(Open open) {}

    @Override
    public void list(Bytes folder) {
        call(
                Procedure.READDIRPLUS,
                folder,
                out -> out.int64(0).int64(0).int32(LISTING_BYTES).int32(LISTING_BYTES));
    }

    @Override
    public void rename(Bytes folder, String from, String to) {
        call(Procedure.RENAME, folder, out -> out.string(from).bytes(folder).string(to));
    }

    @Override
    public void remove(Bytes folder, String name) {
        call(Procedure.REMOVE, folder, out -> out.string(name));
    }

    @Override
    public void rmdir(Bytes folder, String name) {
        call(Procedure.RMDIR, folder, out -> out.string(name));
    }

    private XdrReader call(Procedure procedure, Bytes subject, Consumer<XdrWriter> rest) {
        return caller.call(Nfs3Program.NUMBER, VERSION, procedure.number(), out -> rest.accept(out.bytes(subject)));
    }

    /** Leaves the owner, the group, the size and both times as they are. */
    private static XdrWriter mode(XdrWriter out, int mode) {
        return out.bool(true).int32(mode).zeros(5 * Integer.BYTES);
    }

    private static Bytes made(XdrReader in) {
        in.bool(); // Our servers always give the handle.
        return in.bytes();
    }
}
