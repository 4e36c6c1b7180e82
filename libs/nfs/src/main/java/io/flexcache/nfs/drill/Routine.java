package io.flexcache.nfs.drill;

import static io.flexcache.nfs.export.ExportedVolume.FILE_SYNC;
import static io.flexcache.nfs.export.ExportedVolume.UNSTABLE;

import io.flexcache.nfs.drill.Mount.Open;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Bytes;
import java.util.Random;

/** One user's work at a site, in a folder of their own: many small requests, and a few large ones. */
final class Routine {
    private static final byte[] SMALL = noise(4 << 10);
    private static final byte[] MEDIUM = noise(256 << 10);
    private static final byte[] LARGE = noise(1 << 20);
    private static final int FILES = 12;
    private static final int LARGE_PARTS = 2;
    private static final int LOOKS = 8;

    private final Mount mount;
    private final Bytes home;

    Routine(Mount mount, String home) {
        this.mount = mount;
        this.home = mount.lookup(mount.root(), home);
    }

    /** Makes a folder and fills it. */
    void make(String name) {
        Bytes folder = mount.mkdir(home, name);
        for (int i = 0; i < FILES; i++) {
            expectAbsent(folder, "new" + i);
            Open open = mount.create(folder, "new" + i);
            mount.write(open, 0, SMALL, FILE_SYNC);
            mount.close(open);
            mount.chmod(open.file(), 0664);
            mount.rename(folder, "new" + i, "file" + i);
        }
        Open open = mount.create(folder, "large");
        for (long part = 0; part < LARGE_PARTS; part++) {
            mount.write(open, part * LARGE.length, LARGE, UNSTABLE);
        }
        mount.commit(open);
        mount.close(open);
    }

    /** Reads and changes a folder that was made at this site or another, and removes its large file. */
    void use(String name) {
        Bytes folder = mount.lookup(home, name);
        mount.access(folder);
        for (int look = 0; look < LOOKS; look++) {
            mount.list(folder);
            for (int i = 0; i < FILES; i++) {
                Bytes file = mount.lookup(folder, "file" + i);
                mount.access(file);
                Open open = mount.open(file, false);
                read(open, 0, SMALL.length);
                mount.close(open);
                mount.stat(file);
            }
        }
        Open open = mount.open(mount.lookup(folder, "large"), true);
        for (long part = 0; part < LARGE_PARTS; part++) {
            read(open, part * LARGE.length, LARGE.length);
        }
        mount.write(open, 0, MEDIUM, FILE_SYNC);
        for (long i = 0; i < FILES; i++) {
            mount.write(open, i * 3 * SMALL.length, SMALL, FILE_SYNC);
            read(open, i * 5 * SMALL.length, SMALL.length);
        }
        mount.close(open);
        mount.remove(folder, "large");
    }

    void remove(String name) {
        Bytes folder = mount.lookup(home, name);
        for (int i = 0; i < FILES; i++) {
            mount.remove(folder, "file" + i);
        }
        mount.rmdir(home, name);
    }

    private void read(Open open, long offset, int length) {
        int count = mount.read(open, offset, length);
        if (count != length) {
            throw new IllegalStateException("a read of %d bytes gave %d".formatted(length, count));
        }
    }

    private void expectAbsent(Bytes folder, String name) {
        try {
            mount.lookup(folder, name);
        } catch (NfsException refusal) {
            if (refusal.status() == Status.NOENT) {
                return;
            }
            throw refusal;
        }
        throw new IllegalStateException("found " + name + ", which was never made");
    }

    private static byte[] noise(int length) {
        var bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return bytes;
    }
}
