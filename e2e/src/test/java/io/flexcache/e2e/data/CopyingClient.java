package io.flexcache.e2e.data;

import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v3.Nfs3Program;
import io.flexcache.nfs.v4.Operation;
import io.flexcache.nfs.v4.state.ChannelLimits;
import io.flexcache.nfs.v4.state.Session;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;

/** As much of an NFSv4.2 client as it takes to copy a whole file, from one thread. */
final class CopyingClient implements AutoCloseable {
    private final Transport transport = new Transport("copying-client");
    private final Connection connection;
    private final UUID session;
    private int sequence;
    private int xid;

    CopyingClient(InetSocketAddress server) {
        connection = transport.dial(server, List.of()).join();
        XdrReader exchanged = alone(
                Operation.EXCHANGE_ID,
                out -> out.int64(1).string(UUID.randomUUID().toString()).zeros(12));
        var most = new ChannelLimits(-1, -1, -1, -1, -1);
        session = Session.decodeId(alone(Operation.CREATE_SESSION, out -> {
            most.encode(out.int64(exchanged.int64()).int32(exchanged.int32()).int32(0));
            most.encode(out);
            out.zeros(8);
        }));
    }

    /** Sends a COPY or a CLONE, and again after each DELAY. */
    void copy(Operation operation, FileHandle source, FileHandle target) {
        Consumer<XdrWriter> operations = out -> {
            Session.encodeId(out.int32(Operation.SEQUENCE.number()), session)
                    .int32(++sequence)
                    .zeros(12);
            out.int32(Operation.PUTFH.number()).bytes(source.value()).int32(Operation.SAVEFH.number());
            out.int32(Operation.PUTFH.number()).bytes(target.value());
            // No state, all of the file, and for COPY no requirements and no other server.
            out.int32(operation.number()).zeros(operation == Operation.COPY ? 68 : 56);
        };
        for (Status status = Status.DELAY; status != Status.OK; ) {
            status = Status.ofCode(call(5, operations).int32());
            status.raiseIf(status != Status.OK && status != Status.DELAY);
        }
    }

    private XdrReader alone(Operation operation, Consumer<XdrWriter> arguments) {
        XdrReader in = call(1, out -> arguments.accept(out.int32(operation.number())));
        Status status = Status.ofCode(in.int32());
        status.raiseIf(status != Status.OK);
        in.fixed(16);
        return in;
    }

    private XdrReader call(int count, Consumer<XdrWriter> operations) {
        return connection
                .call(
                        new Connection.Header(++xid, Nfs3Program.NUMBER, 4, 1, Credential.of(0, 0)),
                        out -> operations.accept(out.string("").int32(2).int32(count)))
                .join();
    }

    @Override
    public void close() {
        transport.close();
    }
}
