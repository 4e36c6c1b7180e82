package io.flexcache.e2e.data;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import io.flexcache.e2e.node.NodeProcess;
import java.util.Arrays;
import java.util.List;

/** Files of whole mebibytes, whose content follows from a seed. */
public final class SeededFiles {
    public static final int MIB = 1 << 20;

    private SeededFiles() {}

    public static NfsClient mount(NodeProcess node) {
        return NfsClient.mount(node.nfsAddress(), NfsClient.Options.HARD);
    }

    /** Makes the file, or overwrites its start. */
    public static FileHandle put(NodeProcess node, String name, int seed, int mebibytes) {
        try (NfsClient nfs = mount(node)) {
            FileHandle file = nfs.list(nfs.root()).contains(name) ? nfs.lookup(name) : nfs.create(nfs.root(), name);
            put(nfs, file, seed, mebibytes);
            return file;
        }
    }

    public static void put(NfsClient nfs, FileHandle file, int seed, int mebibytes) {
        for (int piece = 0; piece < mebibytes; piece++) {
            nfs.write(file, (long) piece * MIB, Pieces.of(seed << 16 | piece, MIB));
        }
    }

    /** Overwrites a file at a write-back cache, and then again, with the seed, where its origin cannot get it. */
    public static void strand(NodeProcess cache, Link link, String name, int seed) {
        try (NfsClient nfs = mount(cache)) {
            FileHandle file = nfs.lookup(name);
            put(nfs, file, 0, 1);
            link.cut();
            put(nfs, file, seed, 1);
        }
    }

    public static void assertHas(NodeProcess node, String path, int seed, int mebibytes) {
        try (NfsClient nfs = mount(node)) {
            assertHas(nfs, nfs.lookup(path), seed, mebibytes);
        }
    }

    public static void assertHas(NfsClient nfs, FileHandle file, int seed, int mebibytes) {
        assertThat(nfs.getattr(file).size()).isEqualTo((long) mebibytes * MIB);
        for (int piece = 0; piece < mebibytes; piece++) {
            assertThat(Arrays.mismatch(nfs.read(file, (long) piece * MIB, MIB), Pieces.of(seed << 16 | piece, MIB)))
                    .as("the first wrong byte in mebibyte %d of seed %d", piece, seed)
                    .isEqualTo(-1);
        }
    }

    public static List<String> names(NodeProcess node) {
        try (NfsClient nfs = mount(node)) {
            return nfs.list(nfs.root());
        }
    }

    public static void remove(NodeProcess node, String name) {
        try (NfsClient nfs = mount(node)) {
            nfs.remove(nfs.root(), name);
        }
    }
}
