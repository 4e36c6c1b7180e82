package io.flexcache.nfs.drill;

import io.flexcache.nfs.rpc.Transport;
import io.flexcache.volume.Bytes;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.function.Function;

/**
 * Works at a new origin and at its cache, both on loopback. Any answer that is not expected ends it with an exception.
 *
 * <pre>Drill ORIGIN_PORT CACHE_PORT SECONDS</pre>
 */
public final class Drill {
    private static final int USER = 1000;
    private static final int ROUNDS_PER_EXCHANGE = 4;
    /** Version 4 gets more of the work, since it has more code and more users. */
    private static final List<Function<Caller, Mount>> CLIENTS = List.of(Mount4::new, Mount4::new, Mount3::new);

    private final Transport transport;
    private final InetSocketAddress origin;
    private final InetSocketAddress cache;
    private final long deadline;

    private Drill(Transport transport, int originPort, int cachePort, Duration length) {
        this.transport = transport;
        this.origin = new InetSocketAddress(InetAddress.getLoopbackAddress(), originPort);
        this.cache = new InetSocketAddress(InetAddress.getLoopbackAddress(), cachePort);
        this.deadline = System.nanoTime() + length.toNanos();
    }

    public static void main(String[] args) throws InterruptedException, ExecutionException {
        try (var transport = new Transport("drill")) {
            var length = Duration.ofSeconds(Long.parseLong(args[2]));
            int rounds = new Drill(transport, Integer.parseInt(args[0]), Integer.parseInt(args[1]), length).run();
            System.out.println("The drill made " + rounds + " rounds.");
        }
    }

    private int run() throws InterruptedException, ExecutionException {
        var workers = new ExecutorCompletionService<Integer>(
                task -> Thread.ofPlatform().daemon().start(task));
        Mount administrator = new Mount3(new Caller(transport, origin, 0));
        Bytes root = administrator.root();
        for (int i = 0; i < CLIENTS.size(); i++) {
            String home = "home" + i;
            administrator.chmod(administrator.mkdir(root, home), 0777);
            var _ = workers.submit(worker(CLIENTS.get(i), home));
        }
        int rounds = 0;
        for (int left = CLIENTS.size(); left > 0; left--) {
            rounds += workers.take().get();
        }
        return rounds;
    }

    private Callable<Integer> worker(Function<Caller, Mount> client, String home) {
        return () -> {
            var atOrigin = new Routine(client.apply(new Caller(transport, origin, USER)), home);
            var atCache = new Routine(client.apply(new Caller(transport, cache, USER)), home);
            int rounds = 0;
            do {
                play(atOrigin, atOrigin, "origin" + rounds);
                play(atCache, atCache, "cache" + rounds);
                // Work on the other site's files makes the cache fetch and flush, and takes far longer.
                if (rounds % ROUNDS_PER_EXCHANGE == 0) {
                    play(atOrigin, atCache, "fetched" + rounds);
                    play(atCache, atOrigin, "flushed" + rounds);
                }
                rounds++;
            } while (System.nanoTime() - deadline < 0);
            return rounds;
        };
    }

    private static void play(Routine maker, Routine user, String folder) {
        maker.make(folder);
        user.use(folder);
        maker.remove(folder);
    }
}
