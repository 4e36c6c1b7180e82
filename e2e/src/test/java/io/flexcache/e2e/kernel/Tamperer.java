package io.flexcache.e2e.kernel;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;

/** Relays RPC to a server. It alters one large call and sends the next twice, in turn, on whichever connection they come. */
final class Tamperer implements AutoCloseable {
    private static final int LARGE_BYTES = 16 << 10;

    private final ServerSocket listener;
    private final AtomicInteger largeCalls = new AtomicInteger();

    Tamperer(InetSocketAddress server) throws IOException {
        listener = new ServerSocket(0, 8, server.getAddress());
        spawn(() -> {
            while (true) {
                Socket client = listener.accept();
                spawn(() -> relay(client, server));
            }
        });
    }

    int port() {
        return listener.getLocalPort();
    }

    private Void relay(Socket client, InetSocketAddress address) throws IOException {
        try (client;
                var server = new Socket(address.getAddress(), address.getPort())) {
            spawn(() -> server.getInputStream().transferTo(client.getOutputStream()));
            var in = new DataInputStream(client.getInputStream());
            while (true) {
                int mark = in.readInt();
                byte[] body = in.readNBytes(mark & Integer.MAX_VALUE);
                int place = body.length > LARGE_BYTES ? 1 + largeCalls.getAndIncrement() % 2 : 0;
                if (place == 1) {
                    body[LARGE_BYTES / 2] ^= 1;
                }
                for (int left = place == 2 ? 2 : 1; left > 0; left--) {
                    server.getOutputStream()
                            .write(ByteBuffer.allocate(4 + body.length)
                                    .putInt(mark)
                                    .put(body)
                                    .array());
                }
            }
        }
    }

    /** The work ends with its socket. */
    private static void spawn(Callable<?> work) {
        Thread.startVirtualThread(new FutureTask<>(work));
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
