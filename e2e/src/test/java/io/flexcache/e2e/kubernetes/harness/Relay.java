package io.flexcache.e2e.kubernetes.harness;

import static java.util.Objects.requireNonNull;

import io.flexcache.e2e.link.Link;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.security.Security;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The program of the gateway's pod. A connection begins with one line: "dial HOST PORT", after which it is joined to
 * that address, or a command for a {@link Link}, which gets one line back. It needs only the JDK and the link package.
 */
public final class Relay {
    static final int PORT = 7000;

    private final Map<Integer, Link> links = new ConcurrentHashMap<>();

    private Relay() {}

    public static void main(String[] arguments) throws IOException {
        // A Service that is made again may have another address.
        Security.setProperty("networkaddress.cache.ttl", "0");
        Security.setProperty("networkaddress.cache.negative.ttl", "0");
        var relay = new Relay();
        // On loopback, so that only a port-forward reaches it.
        try (var listener = new ServerSocket(PORT, 256, InetAddress.getLoopbackAddress())) {
            System.out.println("listening");
            while (!listener.isClosed()) {
                Socket caller = listener.accept();
                Thread.startVirtualThread(() -> relay.serve(caller));
            }
        }
    }

    private void serve(Socket caller) {
        try (caller) {
            String[] words = line(caller).split(" ", -1);
            if (words[0].equals("dial")) {
                try (var far = new Socket()) {
                    far.connect(new InetSocketAddress(words[1], Integer.parseInt(words[2])), 2000);
                    join(caller, far);
                } catch (IOException _) {
                    // The caller learns of it as its connection ends.
                }
            } else {
                caller.getOutputStream().write((command(words) + "\n").getBytes(StandardCharsets.UTF_8));
            }
            // A reset, which closing with unread data would send, ends the whole port-forward.
            caller.shutdownOutput();
            caller.getInputStream().transferTo(OutputStream.nullOutputStream());
        } catch (IOException _) {
            // The caller has gone.
        }
    }

    /** Gives the link's port. */
    private int command(String[] words) {
        if (words[0].equals("link")) {
            var link = new Link(
                    new InetSocketAddress(0),
                    () -> Optional.of(new InetSocketAddress(words[1], Integer.parseInt(words[2])))
                            .filter(target -> !target.isUnresolved()));
            links.put(link.address().getPort(), link);
            return link.address().getPort();
        }
        Link link = requireNonNull(links.get(Integer.parseInt(words[1])));
        switch (words[0]) {
            case "cut" -> link.cut();
            case "restore" -> link.restore();
            case "delay" -> link.roundTrip(Duration.parse(words[2]));
            default -> throw new IllegalArgumentException(words[0]);
        }
        return link.address().getPort();
    }

    static String line(Socket socket) throws IOException {
        var line = new StringBuilder();
        for (int next = socket.getInputStream().read();
                next != '\n';
                next = socket.getInputStream().read()) {
            if (next < 0) {
                throw new EOFException();
            }
            line.append((char) next);
        }
        return line.toString();
    }

    /** Carries bytes both ways until the far end has no more. */
    static void join(Socket near, Socket far) throws IOException {
        near.setTcpNoDelay(true);
        far.setTcpNoDelay(true);
        Thread.startVirtualThread(() -> {
            try {
                near.getInputStream().transferTo(far.getOutputStream());
                far.shutdownOutput();
            } catch (IOException _) {
                // The other direction ends too.
            }
        });
        far.getInputStream().transferTo(near.getOutputStream());
    }
}
