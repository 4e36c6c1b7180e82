package io.flexcache.replication.relay;

import io.flexcache.replication.talk.Desk;
import io.flexcache.replication.talk.Pipe;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Carries one connection's bytes between a socket and a pipe. An empty message is the end of one direction. */
final class Splice {
    private static final int CHUNK_BYTES = 256 << 10;
    private static final int FIRST_BYTES = 4 << 10;

    private Splice() {}

    /** Returns when both directions have ended, or either has failed. The caller closes both. */
    static void run(Socket socket, Pipe pipe) throws IOException {
        socket.setTcpNoDelay(true);
        socket.setKeepAlive(true);
        var sent = new CompletableFuture<Void>();
        Thread.ofVirtual().name("replica-relay").start(() -> {
            try {
                send(socket.getInputStream(), pipe);
            } catch (IOException _) {
                pipe.close();
            } finally {
                sent.complete(null);
            }
        });
        OutputStream out = socket.getOutputStream();
        for (byte[] bytes = pipe.receive(Pipe.FOR_GOOD); bytes.length > 0; bytes = pipe.receive(Pipe.FOR_GOOD)) {
            out.write(bytes);
        }
        socket.shutdownOutput();
        sent.completeOnTimeout(null, Desk.PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .join();
    }

    /** The buffer grows with what arrives, so an idle connection costs little. */
    private static void send(InputStream in, Pipe pipe) throws IOException {
        var buffer = new byte[FIRST_BYTES];
        for (int count = in.read(buffer); count > 0; count = in.read(buffer)) {
            pipe.send(Arrays.copyOf(buffer, count), Pipe.FOR_GOOD);
            if (count == buffer.length && count < CHUNK_BYTES) {
                buffer = new byte[count * 4];
            }
        }
        pipe.send(new byte[0], Pipe.FOR_GOOD);
    }
}
