package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.StateId;
import java.util.Map;

/** A compound's results, read in order. */
final class Reply4 {
    private static final Map<Operation, Integer> SKIPPED_BYTES = Map.of(
            Operation.SEQUENCE,
            36,
            Operation.PUTFH,
            0,
            Operation.SAVEFH,
            0,
            Operation.CLONE,
            0,
            Operation.PUTROOTFH,
            0,
            Operation.LOOKUP,
            0,
            Operation.LOOKUPP,
            0);

    final Status status;

    private final XdrReader in;

    Reply4(XdrReader in) {
        this.in = in;
        this.status = Status.ofCode(in.int32());
        in.bytes();
        in.int32();
    }

    record Opened(StateId id, int flags, StateId delegation, boolean recalled) {}

    Reply4 ok() {
        assertThat(status).isEqualTo(Status.OK);
        return this;
    }

    /** The operation's result, past those before it that only move the current file. */
    XdrReader of(Operation wanted) {
        while (true) {
            int number = in.int32();
            in.int32();
            if (number == wanted.number()) {
                return in;
            }
            in.fixed(SKIPPED_BYTES.get(Operation.of(number, 2)));
        }
    }

    Opened opened() {
        StateId id = StateId.decode(ok().of(Operation.OPEN));
        in.fixed(20);
        int flags = in.int32();
        in.list(3, in::int32);
        int type = in.int32();
        return type == 1 || type == 2
                ? new Opened(id, flags, StateId.decode(in), in.bool())
                : new Opened(id, flags, null, false);
    }

    /** The values that a GETATTR gave. */
    XdrReader values() {
        ok().of(Operation.GETATTR).list(3, in::int32);
        return in.nested(1 << 16);
    }
}
