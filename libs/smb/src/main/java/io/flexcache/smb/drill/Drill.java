package io.flexcache.smb.drill;

import io.flexcache.smb.call.FileId;
import io.flexcache.smb.keys.Signing;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.Random;

/**
 * Works at a new origin and at its cache, both on loopback, in a folder that the user may write in. Any answer that is not
 * expected ends it with an exception.
 *
 * <pre>Drill ORIGIN_PORT CACHE_PORT SECONDS USER PASSWORD FOLDER</pre>
 */
public final class Drill {
    private static final int FILES = 40;
    private static final int SMALL_BYTES = 8 << 10;
    private static final int LARGE_BYTES = 1 << 20;

    /** Most clients sign with CMAC, and some that keep to one connection with GMAC. */
    private enum Protection {
        CMAC(Signing.AES_CMAC, false),
        SEALED(Signing.AES_CMAC, true),
        GMAC(Signing.AES_GMAC, false);

        final Signing signing;
        final boolean seals;

        Protection(Signing signing, boolean seals) {
            this.signing = signing;
            this.seals = seals;
        }
    }

    private final byte[] small = new byte[SMALL_BYTES];
    private final byte[] large = new byte[LARGE_BYTES];
    private final String user;
    private final String password;

    private Drill(String user, String password) {
        this.user = user;
        this.password = password;
        var noise = new Random(0);
        noise.nextBytes(small);
        noise.nextBytes(large);
    }

    public static void main(String[] args) {
        var drill = new Drill(args[3], args[4]);
        long deadline =
                System.nanoTime() + Duration.ofSeconds(Long.parseLong(args[2])).toNanos();
        int rounds = 0;
        do {
            for (Protection protection : Protection.values()) {
                String home = args[5] + "\\smb" + rounds++;
                drill.round(Integer.parseInt(args[0]), Integer.parseInt(args[1]), protection, home);
            }
        } while (System.nanoTime() - deadline < 0);
        System.out.println("The SMB drill made " + rounds + " rounds.");
    }

    private void round(int originPort, int cachePort, Protection protection, String home) {
        try (Session first = logOn(originPort, protection);
                Session second = logOn(cachePort, protection)) {
            var origin = new Share(first);
            var cache = new Share(second);
            origin.mkdir(home);
            play(origin, origin, home + "\\origin");
            play(cache, cache, home + "\\cache");
            if (protection == Protection.CMAC) {
                play(origin, cache, home + "\\fetched");
                play(cache, origin, home + "\\flushed");
            }
        }
    }

    private Session logOn(int port, Protection protection) {
        var address = new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
        return new Session(address, user, password, protection.signing, protection.seals);
    }

    private void play(Share maker, Share reader, String folder) {
        maker.mkdir(folder);
        for (int i = 0; i < FILES; i++) {
            make(maker, folder + "\\file" + i, small);
        }
        make(maker, folder + "\\new", large);
        maker.rename(folder + "\\new", folder + "\\large");

        reader.list(folder);
        for (int i = 0; i < FILES; i++) {
            reader.stat(folder + "\\file" + i);
            FileId file = reader.open(folder + "\\file" + i, false);
            reader.read(file, 0, SMALL_BYTES);
            reader.close(file);
        }
        change(reader, folder + "\\large");

        for (int i = 0; i < FILES; i++) {
            maker.remove(folder + "\\file" + i);
        }
        maker.remove(folder + "\\large");
        maker.remove(folder);
    }

    private static void make(Share share, String path, byte[] data) {
        share.expectAbsent(path);
        FileId file = share.make(path);
        share.write(file, 0, data);
        share.flush(file);
        share.setModified(file, Instant.EPOCH);
        share.close(file);
    }

    private void change(Share share, String path) {
        FileId file = share.open(path, true);
        share.read(file, 0, LARGE_BYTES);
        share.write(file, LARGE_BYTES, large);
        for (long i = 0; i < FILES; i++) {
            share.write(file, 2 * LARGE_BYTES + i * SMALL_BYTES, small);
            share.flush(file);
        }
        share.close(file);
    }
}
