package io.flexcache.nfs.testing;

import static org.awaitility.Awaitility.await;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.portmap.PortmapOptions;
import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Tls;
import io.flexcache.nfs.rpc.Verdict;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.BeforeEach;

/** A server with a portmapper, whose callbacks go only to the test's own machines. */
public abstract class PortmappedTest extends ServerTest {
    /** Short, so that a blocked call is not held for long. */
    protected static final Duration LEASE = Duration.ofSeconds(1);

    /** An address at which nothing takes callbacks. */
    protected static final String DEAF = "127.0.0.4";

    protected final ClientMachine east = ClientMachine.atAnyPort(clients, "127.0.0.2");
    protected final ClientMachine west = new ClientMachine(clients, "127.0.0.3", east.portmapPort);
    protected final InodeId file = make("f", FileType.FILE, 0644);

    @BeforeEach
    @Override
    protected void startServer() {
        start(LEASE, List.of());
    }

    private void start(Duration lease, List<String> mountedAs) {
        server = NfsServer.start(
                volume,
                new InetSocketAddress("127.0.0.5", 0),
                Export.DEFAULT,
                (operation, _, status) -> observed.add(operation + " " + status),
                lease,
                Optional.of(new PortmapOptions(new InetSocketAddress("127.0.0.5", 0), mountedAs, east.portmapPort)),
                Verdict.Judge.NONE,
                Tls.NONE);
    }

    protected void restart(Duration lease, String... mountedAs) {
        server.close();
        volume.restart();
        start(lease, List.of(mountedAs));
    }

    protected NlmClient client(ClientMachine machine, String name) {
        return client(machine.address.getHostAddress(), name);
    }

    protected NlmClient client(String address, String name) {
        Connection connection = clients.dial(server.address(), InetAddress.ofLiteral(address), List.of())
                .join();
        return new NlmClient(connection, handles, name, file);
    }

    protected static ConditionFactory soon() {
        return await().atMost(Duration.ofSeconds(30)).pollInterval(Duration.ofMillis(10));
    }

    protected List<Claim> claims() {
        return volume.sharing().claims(file);
    }

    protected void allowOnly(String network) {
        server.update(Export.of("/vol", "none", false, List.of(network)));
    }
}
