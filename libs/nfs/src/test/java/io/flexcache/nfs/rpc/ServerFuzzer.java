package io.flexcache.nfs.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.Handles;
import io.flexcache.nfs.export.NfsObserver;
import io.flexcache.nfs.nlm.FuzzedSidePrograms;
import io.flexcache.nfs.portmap.PortmapProgram;
import io.flexcache.nfs.testing.MemoryVolume;
import io.flexcache.nfs.v3.MountProgram;
import io.flexcache.nfs.v3.Nfs3Program;
import io.flexcache.nfs.v4.FuzzedSession;
import io.flexcache.volume.InodeId;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.socket.DatagramPacket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/**
 * Jazzer's target. The first byte of an input chooses how deep it is injected: as a raw stream, as a version 3 call's
 * arguments, as a whole compound, as one operation of a live session, as a datagram, or as a call to a program behind the
 * portmapper. The server must answer or hang
 * up, and never fail in a way that it has to log.
 */
public final class ServerFuzzer {
    private static final int INPUTS_PER_SERVER = 200;
    private static final Logger LOG = Logger.getLogger("io.flexcache");
    private static final AtomicReference<LogRecord> FAULT = new AtomicReference<>();
    private static ServerFuzzer current;
    private static int inputs;

    private final MemoryVolume volume = new MemoryVolume(new UUID(1, 2));
    private final Handles handles = new Handles(volume.volumeId());
    private final Transport clients = new Transport("fuzzer");
    private final NfsServer server = NfsServer.start(
            volume, new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), Export.DEFAULT, NfsObserver.NONE);
    private final FuzzedSession session = new FuzzedSession(clients, server.address(), handles);
    private final FuzzedSidePrograms side = new FuzzedSidePrograms();
    private Connection connection = clients.dial(server.address(), List.of()).join();

    public static void fuzzerInitialize() {
        LOG.addHandler(new Handler() {
            @Override
            public void publish(LogRecord record) {
                // That a lock's holder has restarted is news, and no fault.
                if (!String.valueOf(record.getMessage()).endsWith("has restarted, so its locks are free")) {
                    FAULT.set(record);
                }
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        });
    }

    public static void fuzzerTestOneInput(byte[] input) {
        if (input.length < 2) {
            return;
        }
        if (inputs++ % INPUTS_PER_SERVER == 0) {
            Optional.ofNullable(current).ifPresent(ServerFuzzer::close);
            current = new ServerFuzzer();
        }
        byte[] rest = Arrays.copyOfRange(input, 2, input.length);
        int choice = Byte.toUnsignedInt(input[1]);
        switch (input[0] & 7) {
            case 0 -> stream(rest, choice + 1);
            case 1 -> current.call(MountProgram.NUMBER, 3, choice % 6, out -> out.fixed(rest));
            case 2 -> current.call(Nfs3Program.NUMBER, 4, 1, out -> out.fixed(rest));
            case 3, 4 ->
                current.call(Nfs3Program.NUMBER, 3, choice % 22, out -> {
                    current.handles.encode(out, new InodeId(input[0] < 0 ? 1 : 2));
                    out.fixed(rest);
                });
            case 7 -> {
                int kind = Byte.toUnsignedInt(input[0]) >> 3 & 7;
                if (kind == 7) {
                    datagram(rest);
                } else {
                    current.side.run(kind, choice, rest);
                }
            }
            default -> current.session.run(choice, (input[0] & 8) != 0, (input[0] & 16) != 0, rest);
        }
        LogRecord fault = FAULT.get();
        if (fault != null) {
            throw new AssertionError(fault.getMessage(), fault.getThrown());
        }
    }

    private static void stream(byte[] bytes, int step) {
        var channel = new EmbeddedChannel();
        var _ = new Connection(
                channel,
                InetAddress.getLoopbackAddress(),
                new Dispatcher(List.of(), _ -> true),
                new ProtocolLoop(channel.eventLoop()),
                new CallMemory());
        for (int at = 0; at < bytes.length && channel.isOpen(); at += step) {
            channel.writeInbound(Unpooled.wrappedBuffer(bytes, at, Math.min(step, bytes.length - at)));
        }
        channel.finishAndReleaseAll();
    }

    private static void datagram(byte[] bytes) {
        var channel = new EmbeddedChannel();
        var sender = new InetSocketAddress(InetAddress.getLoopbackAddress(), 1);
        var dispatcher = new Dispatcher(PortmapProgram.versions(List.of(), sender.getAddress()), _ -> true);
        channel.pipeline().addLast(new Datagrams(dispatcher, new ProtocolLoop(channel.eventLoop())));
        channel.writeInbound(new DatagramPacket(Unpooled.wrappedBuffer(bytes), sender, sender));
        DatagramPacket reply = channel.readOutbound();
        if (reply != null) {
            assertThat(reply.content().readableBytes()).isLessThanOrEqualTo(Datagrams.MAX_GROWTH * bytes.length);
        }
        channel.finishAndReleaseAll();
    }

    private void call(int program, int version, int procedure, Consumer<XdrWriter> arguments) {
        try {
            connection
                    .call(new Connection.Header(inputs, program, version, procedure, Credential.of(0, 0)), arguments)
                    .join();
        } catch (CompletionException refused) {
            assertThat(refused).hasMessageContaining("GARBAGE_ARGS");
            connection.closed().join();
            connection = clients.dial(server.address(), List.of()).join();
        }
    }

    private void close() {
        side.close();
        clients.close();
        server.close();
    }
}
