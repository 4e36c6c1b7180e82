package io.flexcache.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import io.flexcache.volume.file.DurableFiles;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * What a power cut would leave of one folder, by the least that POSIX promises: each file as it was at its last sync,
 * under the names that its folder had at its own last sync. It hears of syncs from {@code report-syncs.c}.
 */
final class SyncedFiles implements AutoCloseable {
    private static final int PAGE_BYTES = 4096;

    /** Files and folders by inode, just before {@code next} is synced. Equal pages are shared among images, so that a thousand fit in memory. */
    record Image(Path next, Object root, Map<Object, Map<String, Node>> folders, Map<Object, List<ByteBuffer>> files) {
        void restore(Path to) throws IOException {
            restore(new Node(root, true), to);
        }

        private void restore(Node node, Path to) throws IOException {
            if (node.isFolder) {
                Files.createDirectories(to);
                for (var child : folders.getOrDefault(node.inode, Map.of()).entrySet()) {
                    restore(child.getValue(), to.resolve(child.getKey()));
                }
                return;
            }
            try (var out = FileChannel.open(to, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
                ByteBuffer[] pages = files.getOrDefault(node.inode, List.of()).stream()
                        .map(ByteBuffer::duplicate)
                        .toArray(ByteBuffer[]::new);
                while (pages.length > 0 && pages[pages.length - 1].hasRemaining()) {
                    out.write(pages);
                }
            }
        }
    }

    record Node(Object inode, boolean isFolder) {}

    private final Object root;
    private final Path pins;
    private final Path socket;
    private final ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    private final Thread listener;
    private final Map<Object, Map<String, Node>> folders = new HashMap<>();
    private final Map<Object, List<ByteBuffer>> files = new HashMap<>();
    private final Map<ByteBuffer, ByteBuffer> pages = new HashMap<>();
    private final Map<Object, Path> pinned = new HashMap<>();
    private volatile IOException failure;

    /** {@code beforeSync} gets the image of the moment before each sync, while the node waits. What the folder has already counts as synced. */
    SyncedFiles(Path folder, Path socket, Consumer<Image> beforeSync) throws IOException {
        root = node(folder).inode;
        pins = Files.createDirectories(socket.resolveSibling("pins"));
        try (Stream<Path> present = Files.walk(folder)) {
            for (Path each : present.toList()) {
                note(each);
            }
        }
        this.socket = socket;
        server.bind(UnixDomainSocketAddress.of(socket));
        listener = Thread.ofPlatform().start(() -> {
            while (server.isOpen()) {
                try (SocketChannel node = server.accept()) {
                    Path synced = Path.of(
                            new String(Channels.newInputStream(node).readAllBytes(), StandardCharsets.US_ASCII));
                    beforeSync.accept(image(Files.readSymbolicLink(synced)));
                    note(synced);
                    node.write(ByteBuffer.allocate(1));
                } catch (IOException e) {
                    failure = server.isOpen() ? e : failure;
                }
            }
        });
    }

    /** Gives the library that a node must preload. */
    static Path compileReporter(Path folder) {
        Path library = folder.resolve("report-syncs.so");
        Run compiled = Run.of(
                new ProcessBuilder(
                        "cc",
                        "-Wall",
                        "-Wextra",
                        "-Werror",
                        "-shared",
                        "-fPIC",
                        "-o",
                        library.toString(),
                        Checkout.file("e2e/faults/report-syncs.c").toString()),
                "");
        assertThat(library).as(compiled.output()).exists();
        return library;
    }

    /** The environment of a node that reports its syncs whenever that socket exists. */
    static Map<String, String> reportingTo(Path library, Path socket) {
        return Map.of("LD_PRELOAD", library.toString(), "FLEXCACHE_SYNC_SOCKET", socket.toString());
    }

    synchronized Image image(Path next) {
        return new Image(next, root, Map.copyOf(folders), Map.copyOf(files));
    }

    private static Node node(Path path) throws IOException {
        BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
        return new Node(attributes.fileKey(), attributes.isDirectory());
    }

    /** A second link keeps the file system from giving a deleted file's number to a new one. */
    private Node pin(Path path) throws IOException {
        Node node = node(path);
        if (!node.isFolder && !pinned.containsKey(node.inode)) {
            try {
                pinned.put(node.inode, Files.createLink(pins.resolve("" + pinned.size()), path.toRealPath()));
            } catch (NoSuchFileException deleted) {
                files.remove(node.inode);
                throw deleted;
            }
        }
        return node;
    }

    private synchronized void note(Path synced) throws IOException {
        if (Files.isDirectory(synced)) {
            Map<String, Node> names = new HashMap<>();
            try (Stream<Path> children = Files.list(synced)) {
                for (Path child : children.toList()) {
                    try {
                        names.put(child.getFileName().toString(), pin(child));
                    } catch (NoSuchFileException deleted) {
                        // Its removal may be part of this sync.
                    }
                }
            }
            folders.put(node(synced).inode, names);
            return;
        }
        ByteBuffer content = ByteBuffer.wrap(Files.readAllBytes(synced));
        List<ByteBuffer> kept = new ArrayList<>();
        for (int at = 0; at < content.limit(); at += PAGE_BYTES) {
            ByteBuffer page = content.slice(at, Math.min(PAGE_BYTES, content.limit() - at));
            if (!pages.containsKey(page)) {
                ByteBuffer copy = ByteBuffer.allocate(page.remaining())
                        .put(page.duplicate())
                        .flip();
                pages.put(copy, copy);
            }
            kept.add(pages.get(page));
        }
        try {
            files.put(pin(synced).inode, kept);
        } catch (NoSuchFileException deleted) {
            // No name can lead to it again.
        }
    }

    /** Throws if a sync could not be noted. */
    void check() throws IOException {
        if (failure != null) {
            throw failure;
        }
    }

    @Override
    public void close() throws IOException {
        server.close();
        listener.interrupt();
        Files.delete(socket);
        DurableFiles.deleteFolder(pins);
    }
}
