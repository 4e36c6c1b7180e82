package io.flexcache.nfs.drill;

import io.flexcache.nfs.export.AccessBits;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.v3.Nfs3Program;
import io.flexcache.nfs.v4.Operation;
import io.flexcache.nfs.v4.state.ChannelLimits;
import io.flexcache.nfs.v4.state.Session;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * NFS version 4.1 (RFC 8881), in the compounds of Linux. A delegation goes back when its file is closed, so none is
 * recalled, and the backchannel needs no program.
 */
final class Mount4 implements Mount {
    private static final int VERSION = 4;
    private static final int MINOR_VERSION = 1;
    private static final int COMPOUND = 1;
    private static final int WITH_BACKCHANNEL = 2;
    private static final int CALLBACK_PROGRAM = 0x4000_0000;
    private static final int SEQUENCE_RESULT_BYTES = 36;
    private static final int CHANGE_INFO_BYTES = 20;
    private static final int LISTING_BYTES = 32 << 10;
    private static final int DIRECTORY = 2;
    private static final int FOR_READING = 1;
    private static final int FOR_WRITING = 2;
    private static final int UNCHECKED = 0;
    private static final int CLAIM_NAME = 0;
    private static final int CLAIM_HANDLE = 4;
    private static final int NO_DELEGATION = 0;
    private static final int WRITE_DELEGATION = 2;

    // Bitmaps of attributes, with the first word in the low half.
    private static final long MODE = 1L << 33;
    /** Type, change, size, ids, mode, links, owners, device, space and times. */
    private static final long USUAL = 0x00b0_a23a_0010_011aL;
    /** Change, size, space and the times of changes. */
    private static final long AFTER_WRITING = 0x0030_2000_0000_0018L;
    /** With an entry's error and handle. */
    private static final long LISTED = USUAL | 1 << 11 | 1 << 19;

    private static final Step GET_HANDLE = new Step(Operation.GETFH, _ -> {});
    private static final Step GET_USUAL = get(USUAL);
    private static final Step ACCESS = new Step(
            Operation.ACCESS,
            out -> out.int32(AccessBits.READ | AccessBits.MODIFY | AccessBits.EXTEND | AccessBits.EXECUTE));

    private record Step(Operation operation, Consumer<XdrWriter> arguments) {}

    private final Caller caller;
    private final long client;
    private final UUID session;
    private int sequence;

    Mount4(Caller caller) {
        this.caller = caller;
        XdrReader exchanged = send(List.of(new Step(
                Operation.EXCHANGE_ID,
                out -> out.int64(0).string("drill " + UUID.randomUUID()).zeros(3 * Integer.BYTES))));
        long id = exchanged.int64();
        int first = exchanged.int32();
        var limits = new ChannelLimits(Transport.MAX_RECORD_BYTES, Transport.MAX_RECORD_BYTES, 8192, 8, 64);
        client = id;
        session = Session.decodeId(send(List.of(new Step(Operation.CREATE_SESSION, out -> {
            limits.encode(out.int64(id).int32(first).int32(WITH_BACKCHANNEL));
            limits.encode(out);
            out.int32(CALLBACK_PROGRAM).int32(1).int32(Credential.AUTH_NONE);
        }))));
        run(false, new Step(Operation.RECLAIM_COMPLETE, out -> out.bool(false)));
    }

    @Override
    public Bytes root() {
        Bytes top = next(run(false, new Step(Operation.PUTROOTFH, _ -> {}), GET_HANDLE, GET_USUAL))
                .bytes();
        return lookup(top, Export.DEFAULT.junctionPath().substring(1));
    }

    @Override
    public Bytes lookup(Bytes folder, String name) {
        return next(ask(folder, named(Operation.LOOKUP, name), GET_HANDLE, GET_USUAL))
                .bytes();
    }

    @Override
    public void access(Bytes file) {
        ask(file, ACCESS, GET_USUAL);
    }

    @Override
    public void stat(Bytes file) {
        ask(file, GET_USUAL);
    }

    @Override
    public void chmod(Bytes file, int mode) {
        change(file, new Step(Operation.SETATTR, out -> mode(StateId.ANONYMOUS.encode(out), mode)), GET_USUAL);
    }

    @Override
    public Bytes mkdir(Bytes folder, String name) {
        var create = new Step(Operation.CREATE, out -> mode(out.int32(DIRECTORY).string(name), 0755));
        XdrReader in = change(folder, create, GET_HANDLE, GET_USUAL);
        in.fixed(CHANGE_INFO_BYTES);
        skipBitmap(in);
        return next(in).bytes();
    }

    @Override
    public Open create(Bytes folder, String name) {
        return open(
                folder,
                FOR_WRITING,
                out -> mode(out.bool(true).int32(UNCHECKED), 0644)
                        .int32(CLAIM_NAME)
                        .string(name));
    }

    @Override
    public Open open(Bytes file, boolean writing) {
        return open(
                file,
                writing ? FOR_READING | FOR_WRITING : FOR_READING,
                out -> out.bool(false).int32(CLAIM_HANDLE));
    }

    private Open open(Bytes subject, int access, Consumer<XdrWriter> how) {
        var open = new Step(
                Operation.OPEN,
                out -> how.accept(
                        out.int32(0).int32(access).int32(0).int64(client).string("open id")));
        XdrReader in = change(subject, open, GET_HANDLE, ACCESS, GET_USUAL);
        StateId state = StateId.decode(in);
        in.fixed(CHANGE_INFO_BYTES + Integer.BYTES); // and the flags
        skipBitmap(in);
        int type = in.int32();
        StateId delegation = null;
        if (type != NO_DELEGATION) {
            delegation = StateId.decode(in);
            // Whether it is recalled, a writer's limit of space, and an access control entry.
            in.fixed((type == WRITE_DELEGATION ? 7 : 4) * Integer.BYTES);
            in.bytes();
        }
        return new Open(next(in).bytes(), state, delegation);
    }

    @Override
    public void write(Open open, long offset, byte[] data, int stability) {
        var write = new Step(
                Operation.WRITE,
                out -> stateForData(out, open).int64(offset).int32(stability).opaque(data));
        if (stability == ExportedVolume.UNSTABLE || open.delegation() != null) {
            change(open.file(), write);
        } else {
            change(open.file(), write, get(AFTER_WRITING));
        }
    }

    @Override
    public void commit(Open open) {
        change(open.file(), new Step(Operation.COMMIT, out -> out.int64(0).int32(0)));
    }

    @Override
    public int read(Open open, long offset, int length) {
        XdrReader in = ask(
                open.file(),
                new Step(
                        Operation.READ,
                        out -> stateForData(out, open).int64(offset).int32(length)));
        in.bool();
        return in.int32();
    }

    @Override
    public void close(Open open) {
        change(
                open.file(),
                get(AFTER_WRITING),
                new Step(Operation.CLOSE, out -> open.state().encode(out.int32(0))));
        StateId delegation = open.delegation();
        if (delegation != null) {
            change(open.file(), get(AFTER_WRITING), new Step(Operation.DELEGRETURN, delegation::encode));
        }
    }

    @Override
    public void list(Bytes folder) {
        ask(
                folder,
                new Step(
                        Operation.READDIR,
                        out -> bitmap(out.int64(0).int64(0).int32(LISTING_BYTES).int32(LISTING_BYTES), LISTED)));
    }

    @Override
    public void rename(Bytes folder, String from, String to) {
        change(
                folder,
                new Step(Operation.SAVEFH, _ -> {}),
                put(folder),
                new Step(Operation.RENAME, out -> out.string(from).string(to)));
    }

    @Override
    public void remove(Bytes folder, String name) {
        change(folder, named(Operation.REMOVE, name));
    }

    @Override
    public void rmdir(Bytes folder, String name) {
        remove(folder, name);
    }

    private XdrReader ask(Bytes subject, Step... steps) {
        return next(run(false, put(subject), steps));
    }

    /** The server is to keep the reply, for a retry. */
    private XdrReader change(Bytes subject, Step... steps) {
        return next(run(true, put(subject), steps));
    }

    /** Runs the steps in the session, and gives the results from the first one's on. */
    private XdrReader run(boolean keepReply, Step first, Step... rest) {
        var inSession = new Step(
                Operation.SEQUENCE,
                out -> Session.encodeId(out, session)
                        .int32(++sequence)
                        .int32(0)
                        .int32(0)
                        .bool(keepReply));
        var steps = new ArrayList<>(List.of(inSession, first));
        steps.addAll(List.of(rest));
        XdrReader in = send(steps);
        in.fixed(SEQUENCE_RESULT_BYTES);
        return next(in);
    }

    private XdrReader send(List<Step> steps) {
        XdrReader in = caller.call(Nfs3Program.NUMBER, VERSION, COMPOUND, out -> {
            out.string("").int32(MINOR_VERSION).int32(steps.size());
            steps.forEach(
                    step -> step.arguments().accept(out.int32(step.operation().number())));
        });
        in.bytes(); // the tag
        in.int32(); // how many results follow
        return next(in);
    }

    /** Passes a result's operation and status, which is OK since the compound's is. */
    private static XdrReader next(XdrReader in) {
        in.int64();
        return in;
    }

    private static Step put(Bytes file) {
        return new Step(Operation.PUTFH, out -> out.bytes(file));
    }

    private static Step named(Operation operation, String name) {
        return new Step(operation, out -> out.string(name));
    }

    private static Step get(long attributes) {
        return new Step(Operation.GETATTR, out -> bitmap(out, attributes));
    }

    private static XdrWriter stateForData(XdrWriter out, Open open) {
        return Objects.requireNonNullElse(open.delegation(), open.state()).encode(out);
    }

    private static XdrWriter mode(XdrWriter out, int mode) {
        return bitmap(out, MODE).nested(() -> out.int32(mode));
    }

    private static XdrWriter bitmap(XdrWriter out, long attributes) {
        return out.int32(2).int32((int) attributes).int32((int) (attributes >>> Integer.SIZE));
    }

    private static void skipBitmap(XdrReader in) {
        in.list(3, in::int32);
    }
}
