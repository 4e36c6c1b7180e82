package io.flexcache.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.link.Link;
import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import java.util.Random;

/** Seeded files at the root of whatever a claim mounts. */
final class Contents {
    private Contents() {}

    static byte[] of(String name) {
        byte[] data = new byte[300_000];
        new Random(name.hashCode()).nextBytes(data);
        return data;
    }

    static FileHandle write(LocalCluster.Export export, String name) {
        try (NfsClient nfs = export.mount()) {
            FileHandle file = nfs.create(nfs.root(), name);
            nfs.write(file, 0, of(name));
            return file;
        }
    }

    /** Leaves a file dirty at a write-back cache, whose link stays cut. It then holds the contents of {@code name + "'"}. */
    static void strand(LocalCluster.Export export, Link link, String name) {
        try (NfsClient nfs = export.mount()) {
            FileHandle file = nfs.create(nfs.root(), name);
            nfs.write(file, 0, of(name));
            link.cut();
            nfs.write(file, 0, of(name + "'"));
        }
    }

    static void assertHolds(LocalCluster.Export export, String name, String contents) {
        try (NfsClient nfs = export.mount()) {
            assertThat(nfs.readAll(nfs.lookup(name))).as(name).isEqualTo(of(contents));
        }
    }
}
