package io.flexcache.nfs.drill;

import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** One connection, on which one thread makes one call at a time. */
final class Caller {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final Duration PAUSE = Duration.ofMillis(20);

    private final Connection connection;
    private final Credential credential;
    private int xid = ThreadLocalRandom.current().nextInt();

    Caller(Transport transport, InetSocketAddress server, int user) {
        this.connection = transport.dial(server, List.of()).join();
        this.credential = Credential.of(user, user);
    }

    /** The results that follow an OK. A server that asks for a delay gets the call again, encoded afresh. */
    XdrReader call(int program, int version, int procedure, Consumer<XdrWriter> arguments) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (true) {
            XdrReader results = connection
                    .call(new Connection.Header(++xid, program, version, procedure, credential), arguments)
                    .orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS)
                    .join();
            Status status = Status.ofCode(results.int32());
            if (status == Status.OK) {
                return results;
            }
            if (status != Status.DELAY || System.nanoTime() - deadline > 0) {
                throw new NfsException(status);
            }
            LockSupport.parkNanos(PAUSE.toNanos());
        }
    }
}
