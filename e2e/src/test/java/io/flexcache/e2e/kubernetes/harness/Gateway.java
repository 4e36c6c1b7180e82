package io.flexcache.e2e.kubernetes.harness;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.text.Addresses;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Waiting;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A pod that runs {@link Relay}. Through it tests reach Services and pods, and caches reach their origin over a WAN. */
final class Gateway implements AutoCloseable {
    static final String NAMESPACE = Site.PREFIX + "gateway";

    private final Shell shell;
    private final String podAddress;
    private final Map<String, ServerSocket> tunnels = new ConcurrentHashMap<>();
    private @Nullable Process forward;
    private int forwardedPort;

    Gateway(Shell shell) {
        this.shell = shell;
        // Privileged, for the pod that sends a node SIGKILL.
        shell.apply(Site.namespace(NAMESPACE, "privileged")).output();
        shell.kubectl("wait --for=create serviceaccount/default");
        shell.apply("""
                apiVersion: v1
                kind: ConfigMap
                metadata: {name: relay}
                binaryData: {relay.jar: %s}
                ---
                apiVersion: v1
                kind: Pod
                metadata: {name: gateway}
                spec:
                  terminationGracePeriodSeconds: 1
                  containers:
                    - name: relay
                      image: %s
                      command: [sh, -c, 'exec "$(find-jdk)/bin/java" -Xmx256m -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -cp /relay/relay.jar %s']
                      volumeMounts: [{name: relay, mountPath: /relay}]
                  volumes: [{name: relay, configMap: {name: relay}}]
                """.formatted(Base64.getEncoder().encodeToString(jar()), Site.NODE_IMAGE, Relay.class.getName()))
                .output();
        Waiting.until(
                Site.PATIENCE,
                () -> shell.run("kubectl logs gateway").out().contains("listening"),
                () -> shell.run("kubectl describe pod gateway; kubectl logs gateway")
                        .toString());
        podAddress = shell.kubectl("get pod gateway -o jsonpath={.status.podIP}");
    }

    private static byte[] jar() {
        var bytes = new ByteArrayOutputStream();
        try (var jar = new JarOutputStream(bytes)) {
            add(jar, "e2e/target/classes", Link.class.getPackageName(), "*.class");
            add(jar, "e2e/target/test-classes", Relay.class.getPackageName(), "Relay*.class");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    private static void add(JarOutputStream jar, String classes, String packageName, String glob) throws IOException {
        Path root = Checkout.file(classes);
        try (var files = Files.newDirectoryStream(root.resolve(packageName.replace('.', '/')), glob)) {
            for (Path file : files) {
                jar.putNextEntry(new JarEntry(root.relativize(file).toString()));
                Files.copy(file, jar);
            }
        }
    }

    /** An address on this machine that leads to one in the cluster. */
    InetSocketAddress tunnel(String host, int port) {
        ServerSocket listener = tunnels.computeIfAbsent("dial %s %d".formatted(host, port), this::listen);
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), listener.getLocalPort());
    }

    private ServerSocket listen(String request) {
        try {
            var listener = new ServerSocket(0, 64, InetAddress.getLoopbackAddress());
            Thread.startVirtualThread(() -> {
                try {
                    while (true) {
                        Socket near = listener.accept();
                        Thread.startVirtualThread(() -> carry(near, request));
                    }
                } catch (IOException _) {
                    // The gateway is closed.
                }
            });
            return listener;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void carry(Socket near, String request) {
        try (near;
                Socket far = send(request)) {
            Relay.join(near, far);
        } catch (IOException _) {
            // The dialler learns of it as its connection closes.
        }
    }

    Wan link(String host, int port) {
        int linkPort = Integer.parseInt(ask("link %s %d".formatted(host, port)));
        return new Wan(this, Addresses.format(podAddress, linkPort), linkPort);
    }

    String ask(String command) {
        try (Socket socket = send(command)) {
            return Relay.line(socket);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Socket send(String line) throws IOException {
        var socket = new Socket(InetAddress.getLoopbackAddress(), forwardedPort());
        socket.getOutputStream().write((line + "\n").getBytes(StandardCharsets.UTF_8));
        return socket;
    }

    /** kubectl ends when any one of its connections breaks, so it is started again. */
    private synchronized int forwardedPort() throws IOException {
        if (forward == null || !forward.isAlive()) {
            forward = shell.command("kubectl", "port-forward", "--address=127.0.0.1", "pod/gateway", ":" + Relay.PORT)
                    .redirectErrorStream(true)
                    .start();
            BufferedReader output = forward.inputReader();
            String first = String.valueOf(output.readLine());
            Matcher port = Pattern.compile("127.0.0.1:(\\d+)").matcher(first);
            if (!port.find()) {
                throw new IOException("cannot forward a port: " + first);
            }
            forwardedPort = Integer.parseInt(port.group(1));
            Thread.ofPlatform().daemon().start(() -> output.lines().forEach(_ -> {}));
        }
        return forwardedPort;
    }

    /** Sends SIGKILL to a node's JVM. Nothing inside its pod can, since it is the first process there. */
    void kill(JsonNode pod) {
        String name = "kill-" + Json.uid(pod);
        shell.apply("""
                apiVersion: v1
                kind: Pod
                metadata: {name: %s}
                spec:
                  nodeName: %s
                  hostPID: true
                  restartPolicy: Never
                  containers:
                    - name: kill
                      image: %s
                      env: [{name: FLAG, value: "--admin=[%s]:"}]
                      command: [sh, -c, 'for p in /proc/[0-9]*; do grep -qsF -e "$FLAG" $p/cmdline && kill -9 ${p#/proc/} && exit; done; exit 1']
                """.formatted(
                                name,
                                pod.at("/spec/nodeName").asText(),
                                Site.NODE_IMAGE,
                                pod.at("/status/podIP").asText()))
                .output();
        shell.kubectl("wait --for=jsonpath={.status.phase}=Succeeded --timeout=1m pod/" + name);
        shell.kubectl("delete pod " + name);
    }

    @Override
    public synchronized void close() {
        if (forward != null) {
            forward.destroyForcibly();
        }
        for (ServerSocket listener : tunnels.values()) {
            try {
                listener.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
