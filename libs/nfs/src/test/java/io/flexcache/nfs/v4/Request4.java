package io.flexcache.nfs.v4;

import io.flexcache.nfs.export.Handles;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Copy;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** A compound in the making. */
final class Request4 {
    static final int READ = Claim.Open.READ;
    static final int BOTH = OpenRequest.BOTH;

    private final List<byte[]> operations = new ArrayList<>();
    private final Handles handles;

    Request4(Handles handles) {
        this.handles = handles;
    }

    Request4 add(Operation operation, Consumer<XdrWriter> arguments) {
        operations.add(XdrWriter.encode(out -> arguments.accept(out.int32(operation.number()))));
        return this;
    }

    Request4 add(Operation operation) {
        return add(operation, _ -> {});
    }

    Request4 at(InodeId file) {
        return add(Operation.PUTFH, out -> handles.encode(out, file));
    }

    Request4 named(Operation operation, String name) {
        return add(operation, out -> out.string(name));
    }

    /** Opens the current file, as version 4.1 can. */
    Request4 open(int access, int deny) {
        return add(
                Operation.OPEN,
                out -> out.int32(0)
                        .int32(access)
                        .int32(deny)
                        .int64(0)
                        .string("opener")
                        .bool(false)
                        .int32(4));
    }

    Request4 reclaim(int delegationType) {
        return add(
                Operation.OPEN,
                out -> out.int32(0)
                        .int32(BOTH)
                        .int32(0)
                        .int64(0)
                        .string("opener")
                        .bool(false)
                        .int32(1)
                        .int32(delegationType));
    }

    /** An unchecked create of a name in the current directory, with size 0. */
    Request4 createOrEmpty(String name) {
        return add(Operation.OPEN, out -> {
            out.int32(0)
                    .int32(BOTH)
                    .int32(0)
                    .int64(0)
                    .string("opener")
                    .bool(true)
                    .int32(0);
            Attribute.encode(out, Set.of(Attribute.SIZE))
                    .nested(() -> out.int64(0))
                    .int32(0)
                    .string(name);
        });
    }

    /** Type 2 is exclusive, and 4 is exclusive and blocking. */
    Request4 lock(StateId open, int type, boolean reclaim, long offset, long length) {
        return add(
                Operation.LOCK,
                out -> open.encode(out.int32(type)
                                .bool(reclaim)
                                .int64(offset)
                                .int64(length)
                                .bool(true)
                                .int32(0))
                        .int32(0)
                        .int64(0)
                        .string("locker"));
    }

    Request4 close(StateId open) {
        return add(Operation.CLOSE, out -> open.encode(out.int32(0)));
    }

    Request4 write(StateId state, String text) {
        return add(Operation.WRITE, out -> state.encode(out).int64(0).int32(2).string(text));
    }

    /** A COPY or a CLONE, which leaves the target current. */
    Request4 copy(Operation operation, Copy copy, StateId source, StateId target) {
        return at(copy.source()).add(Operation.SAVEFH).at(copy.target()).add(operation, out -> {
            target.encode(source.encode(out))
                    .int64(copy.sourceOffset())
                    .int64(copy.targetOffset())
                    .int64(copy.length());
            if (operation == Operation.COPY) {
                out.bool(false).bool(false).int32(0);
            }
        });
    }

    Request4 readPlus(long offset, int count) {
        return add(
                Operation.READ_PLUS,
                out -> StateId.ANONYMOUS.encode(out).int64(offset).int32(count));
    }

    Request4 get(Attribute... attributes) {
        return add(Operation.GETATTR, out -> Attribute.encode(out, Set.of(attributes)));
    }

    /** Encodes the compound, after whatever {@code first} holds. */
    void encode(XdrWriter out, int minorVersion, Request4 first) {
        out.string("").int32(minorVersion).int32(first.operations.size() + operations.size());
        first.operations.forEach(out::fixed);
        operations.forEach(out::fixed);
    }
}
