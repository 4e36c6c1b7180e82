package io.flexcache.nfs.nlm;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.Handles;
import io.flexcache.nfs.export.NfsObserver;
import io.flexcache.nfs.portmap.FuzzedPortmapReply;
import io.flexcache.nfs.portmap.PortmapOptions;
import io.flexcache.nfs.portmap.PortmapProgram;
import io.flexcache.nfs.rpc.Connection;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Tls;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.Verdict;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.rquota.QuotaProgram;
import io.flexcache.nfs.testing.ClientMachine;
import io.flexcache.nfs.testing.MemoryVolume;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** The fuzzer's way into the programs behind the portmapper, on a server of their own whose callbacks stay in the test. */
public final class FuzzedSidePrograms implements AutoCloseable {
    private static final InetSocketAddress ANY_PORT = new InetSocketAddress("127.0.0.5", 0);

    private final MemoryVolume volume = new MemoryVolume(new UUID(1, 2));
    private final Handles handles = new Handles(volume.volumeId());
    private final InodeId file = volume.mutate(
                    Caller.ROOT, Mutation.Create.of(InodeId.ROOT, Bytes.of("f"), FileType.FILE, 0666))
            .join()
            .subject()
            .id();
    private final Transport clients = new Transport("side-fuzzer");
    private final ClientMachine machine = ClientMachine.atAnyPort(clients, "127.0.0.2");
    private final NfsServer server = NfsServer.start(
            volume,
            ANY_PORT,
            Export.DEFAULT,
            NfsObserver.NONE,
            Duration.ofSeconds(1),
            Optional.of(new PortmapOptions(ANY_PORT, List.of(), machine.portmapPort)),
            Verdict.Judge.NONE,
            Tls.NONE);
    private final Map<InetSocketAddress, Connection> connections = new HashMap<>();
    private int xid;

    /** The kind chooses the program, and the choice its version and procedure. */
    public void run(int kind, int choice, byte[] bytes) {
        Consumer<XdrWriter> raw = out -> out.fixed(bytes);
        switch (kind) {
            case 0 ->
                call(
                        server.portmapAddress().orElseThrow(),
                        PortmapProgram.NUMBER,
                        2 + choice % 3,
                        choice / 3 % 13,
                        raw);
            case 1 -> call(server.address(), StatusProgram.NUMBER, 1, choice % 7, raw);
            case 2 -> call(server.address(), NlmProgram.NUMBER, 4, choice % 24, raw);
            case 6 -> call(server.address(), QuotaProgram.NUMBER, 1 + choice % 2, choice / 2 % 5, raw);
            case 3 -> {
                HostRecord.decode(Bytes.of(bytes))
                        .ifPresent(record ->
                                assertThat(HostRecord.decode(record.encode())).contains(record));
                FuzzedPortmapReply.read(bytes, choice % 2 == 0);
            }
            default -> call(server.address(), NlmProgram.NUMBER, 4, choice % 24, out -> onTheFile(out, choice, bytes));
        }
    }

    /** A request that is right up to its owner, so that the rest reaches the locks. */
    private void onTheFile(XdrWriter out, int choice, byte[] bytes) {
        int flags = switch (choice % 24) {
            case 2, 3, 7, 8, 22 -> 2;
            case 1, 6 -> 1;
            default -> 0;
        };
        out.bytes(Bytes.EMPTY);
        for (int flag = 0; flag < flags; flag++) {
            out.bool((((choice / 24) >> flag) & 1) == 0);
        }
        handles.encode(out.string("host" + choice / 96), file);
        out.bytes(Bytes.EMPTY).fixed(bytes);
    }

    private void call(
            InetSocketAddress address, int program, int version, int procedure, Consumer<XdrWriter> arguments) {
        Connection connection = connections.computeIfAbsent(
                address, _ -> clients.dial(address, machine.address, List.of()).join());
        try {
            connection
                    .call(new Connection.Header(++xid, program, version, procedure, Credential.of(0, 0)), arguments)
                    .join();
        } catch (CompletionException refused) {
            if (!refused.toString().contains("PROC_UNAVAIL")) {
                assertThat(refused).hasMessageContaining("GARBAGE_ARGS");
                connections.remove(address).closed().join();
            }
        }
    }

    @Override
    public void close() {
        server.close();
        clients.close();
    }
}
