package io.flexcache.e2e.bucket;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.flexcache.admin.api.BucketAddress;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Passes HTTP requests to a server, one to a connection, and spoils those that it is told to. */
final class FaultyRelay implements AutoCloseable {
    private static final Pattern LENGTH = Pattern.compile("(?im)^content-length: *([0-9]+)");
    private static final String END = "\r\n\r\n";
    private static final String SLOW_DOWN = "<Error><Code>SlowDown</Code><Message>Not so fast.</Message></Error>";

    enum Fault {
        NONE,
        BUSY,
        CUT_BEFORE,
        /** The server has done it, and the client never hears. */
        CUT_AFTER,
        SHORT_REQUEST,
        SHORT_ANSWER,
        DAMAGED_REQUEST,
        DAMAGED_ANSWER
    }

    private final InetSocketAddress target;
    private final ServerSocket listener;
    private final Random random = new Random(1);
    private final Map<Fault, Integer> applied = new ConcurrentHashMap<>();
    private volatile Function<String, Fault> choice = _ -> Fault.NONE;

    FaultyRelay(InetSocketAddress target) {
        this.target = target;
        try {
            listener = new ServerSocket(0, 128, InetAddress.getLoopbackAddress());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Thread.startVirtualThread(() -> {
            try {
                while (true) {
                    Socket client = listener.accept();
                    Thread.startVirtualThread(() -> serve(client));
                }
            } catch (IOException _) {
                // It has been closed.
            }
        });
    }

    BucketAddress before(BucketAddress prefix) {
        return new BucketAddress(prefix.url(), "http://127.0.0.1:" + listener.getLocalPort(), "");
    }

    /** The function is given each request's first line, and may block. */
    void choose(Function<String, Fault> faults) {
        choice = faults;
    }

    void heal() {
        choose(_ -> Fault.NONE);
    }

    /** Spoils one request in so many, with each fault in turn. */
    void spoilOneIn(int count) {
        var turn = new Random(count);
        choose(_ ->
                turn.nextInt(count) == 0 ? Fault.values()[1 + turn.nextInt(Fault.values().length - 1)] : Fault.NONE);
    }

    /** How often each fault had something to spoil. */
    Map<Fault, Integer> applied() {
        return Map.copyOf(applied);
    }

    private void serve(Socket client) {
        try (client) {
            InputStream in = new BufferedInputStream(client.getInputStream());
            OutputStream out = client.getOutputStream();
            String head = head(in);
            String plain = head.replaceAll("(?i)\r\nexpect:[^\r]*", "");
            if (!plain.equals(head)) {
                out.write(("HTTP/1.1 100 Continue" + END).getBytes(ISO_8859_1));
            }
            Matcher length = LENGTH.matcher(head);
            byte[] body = in.readNBytes(length.find() ? Integer.parseInt(length.group(1)) : 0);
            Fault fault = choice.apply(head.lines().findFirst().orElseThrow());
            if (is(fault, Fault.BUSY, true)) {
                out.write("HTTP/1.1 503 Slow Down\r\nConnection: close\r\nContent-Length: %d%s%s"
                        .formatted(SLOW_DOWN.length(), END, SLOW_DOWN)
                        .getBytes(ISO_8859_1));
            } else if (!is(fault, Fault.CUT_BEFORE, true)) {
                pass(
                        plain.replaceAll("(?i)\r\nconnection:[^\r]*", "").replace(END, "\r\nConnection: close" + END),
                        body,
                        fault,
                        out);
            }
        } catch (IOException _) {
            // One end has gone, and the other sees that.
        }
    }

    private void pass(String head, byte[] body, Fault fault, OutputStream out) throws IOException {
        try (var server = new Socket(target.getAddress(), target.getPort())) {
            server.getOutputStream().write(head.getBytes(ISO_8859_1));
            if (!send(body, fault, Fault.SHORT_REQUEST, Fault.DAMAGED_REQUEST, server.getOutputStream())) {
                return;
            }
            InputStream in = new BufferedInputStream(server.getInputStream());
            String answer = head(in);
            byte[] content = in.readAllBytes();
            if (!is(fault, Fault.CUT_AFTER, true)) {
                out.write(answer.getBytes(ISO_8859_1));
                send(content, fault, Fault.SHORT_ANSWER, Fault.DAMAGED_ANSWER, out);
            }
        }
    }

    /** Says whether all of it went. */
    private boolean send(byte[] body, Fault fault, Fault shortens, Fault damages, OutputStream out) throws IOException {
        if (is(fault, damages, body.length > 0)) {
            body[random.nextInt(body.length)] ^= 1;
        }
        int length = is(fault, shortens, body.length > 0) ? random.nextInt(body.length) : body.length;
        try {
            out.write(body, 0, length);
        } catch (SocketException _) {
            // A server may refuse before it has read it all, and its answer is still to be passed on.
        }
        return length == body.length;
    }

    private boolean is(Fault fault, Fault kind, boolean possible) {
        return fault == kind && possible && applied.merge(kind, 1, Integer::sum) > 0;
    }

    private static String head(InputStream in) throws IOException {
        var text = new StringBuilder();
        while (text.indexOf(END, text.length() - END.length()) < 0) {
            int next = in.read();
            if (next < 0) {
                throw new EOFException();
            }
            text.append((char) next);
        }
        return text.toString();
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}
