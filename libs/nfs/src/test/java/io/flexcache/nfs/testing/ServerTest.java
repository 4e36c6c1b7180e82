package io.flexcache.nfs.testing;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.Handles;
import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.Tls;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.Verdict;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.loop.Rates;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;

/** A real server over a {@link MemoryVolume} on a loopback port, for each test. */
@Timeout(60)
public abstract class ServerTest {
    protected static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    protected final Rates rates = new Rates();
    protected final MemoryVolume volume = new MemoryVolume(UUID.randomUUID());
    protected final Handles handles = new Handles(volume.volumeId());
    protected final Transport clients = new Transport("test-client");
    protected final List<String> observed = new CopyOnWriteArrayList<>();
    protected NfsServer server;

    @BeforeEach
    protected void startServer() {
        server = NfsServer.start(
                volume,
                ANY_PORT,
                Export.DEFAULT,
                (operation, _, status) -> observed.add(operation + " " + status),
                NfsServer.LEASE,
                Optional.empty(),
                Verdict.Judge.NONE,
                Tls.NONE,
                rates);
    }

    @AfterEach
    void stopServer() {
        clients.close();
        server.close();
    }

    protected Connection connect(Program... callbacks) {
        return clients.dial(server.address(), List.of(callbacks)).join();
    }

    protected InodeId make(String name, FileType type, int mode) {
        return volume.mutate(Caller.ROOT, Mutation.Create.of(InodeId.ROOT, Bytes.of(name), type, mode))
                .join()
                .subject()
                .id();
    }
}
