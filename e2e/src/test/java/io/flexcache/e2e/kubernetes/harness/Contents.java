package io.flexcache.e2e.kubernetes.harness;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.nfs.FileHandle;
import io.flexcache.e2e.nfs.NfsClient;
import java.util.Random;

/** Seeded files at the root of whatever a claim mounts. */
public final class Contents {
    private Contents() {}

    public static byte[] of(String name, int length) {
        byte[] data = new byte[length];
        new Random(name.hashCode()).nextBytes(data);
        return data;
    }

    public static byte[] of(String name) {
        return of(name, 300_000);
    }

    public static void write(Site site, String claim, String name) {
        try (NfsClient nfs = site.mount(claim)) {
            nfs.write(nfs.create(nfs.root(), name), 0, of(name));
        }
    }

    /** Leaves a file dirty at a write-back cache, whose link stays cut. It then holds the contents of {@code name + "'"}. */
    public static void strand(Site site, String claim, Wan wan, String name) {
        try (NfsClient nfs = site.mount(claim)) {
            FileHandle file = nfs.create(nfs.root(), name);
            nfs.write(file, 0, of(name));
            wan.cut();
            nfs.write(file, 0, of(name + "'"));
        }
    }

    public static void assertHolds(Site site, String claim, String name, String contents) {
        try (NfsClient nfs = site.mount(claim)) {
            assertThat(nfs.readAll(nfs.lookup(name))).as(name).isEqualTo(of(contents));
        }
    }
}
