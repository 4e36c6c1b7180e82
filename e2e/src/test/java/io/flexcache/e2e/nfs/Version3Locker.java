package io.flexcache.e2e.nfs;

import io.flexcache.nfs.nlm.LockResult;
import io.flexcache.nfs.nlm.NlmProgram;
import io.flexcache.nfs.nlm.Procedure;
import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** One process of an NFSv3 client, which locks whole files. */
public final class Version3Locker implements AutoCloseable {
    private final Transport transport = new Transport("version3-locker");
    private final Connection connection;
    private final FileHandle file;
    private int xid = ThreadLocalRandom.current().nextInt();

    public Version3Locker(InetSocketAddress server, FileHandle file) {
        this.connection = transport.dial(server, List.of()).join();
        this.file = file;
    }

    LockResult lock(boolean exclusive, boolean block) {
        return call(
                Procedure.LOCK,
                out -> wholeFile(out.bool(block).bool(exclusive)).bool(false).int32(1));
    }

    public LockResult test() {
        return call(Procedure.TEST, out -> wholeFile(out.bool(true)));
    }

    LockResult unlock() {
        return call(Procedure.UNLOCK, this::wholeFile);
    }

    private XdrWriter wholeFile(XdrWriter out) {
        return out.string("locker")
                .bytes(file.value())
                .string("")
                .int32(1)
                .int64(0)
                .int64(0);
    }

    private LockResult call(Procedure procedure, Consumer<XdrWriter> arguments) {
        var header = new Connection.Header(
                ++xid, NlmProgram.NUMBER, NlmProgram.VERSION, procedure.number(), Credential.of(0, 0));
        XdrReader reply =
                connection.call(header, out -> arguments.accept(out.string(""))).join();
        reply.bytes();
        int code = reply.int32();
        return Stream.of(LockResult.values())
                .filter(each -> each.code() == code)
                .findFirst()
                .orElseThrow();
    }

    @Override
    public void close() {
        transport.close();
    }
}
