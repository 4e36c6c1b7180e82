package io.flexcache.e2e.node;

import io.flexcache.admin.api.CacheStatus;
import io.flexcache.e2e.link.Link;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;

/** An origin, a write-back cache and a write-around cache as processes, each cache behind a link of its own. */
public record ThreeSites(NodeProcess origin, NodeProcess writeBack, NodeProcess writeAround, List<Link> links)
        implements AutoCloseable {
    /** NFS listens on the host. */
    public static ThreeSites start(Path folder, String host) {
        return start(folder, host, UnaryOperator.identity());
    }

    /** The same, with more done to each node before it starts. */
    public static ThreeSites start(Path folder, String host, UnaryOperator<NodeProcess> more) {
        NodeProcess origin = more.apply(NodeProcess.origin(folder.resolve("origin")))
                .host(host)
                .size("16Gi")
                .start();
        List<Link> links = List.of(Link.to(origin.peeringAddress()), Link.to(origin.peeringAddress()));
        NodeProcess back = more.apply(NodeProcess.cache(folder.resolve("back"), origin))
                .host(host)
                .via(links.getFirst())
                .size("8Gi")
                .writeback()
                .launch();
        NodeProcess around = more.apply(NodeProcess.cache(folder.resolve("around"), origin))
                .host(host)
                .via(links.getLast())
                .size("2Gi")
                .launch();
        var sites = new ThreeSites(origin, back.awaitServing(), around.awaitServing(), links);
        sites.awaitConnected();
        return sites;
    }

    public void awaitConnected() {
        Waiting.until(
                Duration.ofMinutes(1),
                () -> writeBack.admin().cacheStatus().writebackActive()
                        && writeBack.admin().cacheStatus().connected()
                        && writeAround.admin().cacheStatus().connected(),
                () -> "the caches did not connect:\n" + writeBack.log() + writeAround.log());
    }

    public List<NodeProcess> all() {
        return List.of(writeBack, writeAround, origin);
    }

    public void roundTrip(Duration delay) {
        links.forEach(link -> link.roundTrip(delay));
    }

    /** What both links have carried, in both directions. */
    public long wanBytes() {
        return links.stream()
                .mapToLong(link -> link.bytesToTarget() + link.bytesFromTarget())
                .sum();
    }

    /** How many messages the write-back cache has sent, once it has been quiet for two seconds. */
    public long messagesWhenQuiet() {
        var seen = new AtomicLong(-1);
        var quietSince = new AtomicLong();
        Waiting.until(
                Duration.ofMinutes(1),
                () -> {
                    CacheStatus status = writeBack.admin().cacheStatus();
                    if (seen.getAndSet(status.wanMessages()) != status.wanMessages() || status.dirtyChanges() > 0) {
                        quietSince.set(System.nanoTime());
                    }
                    return System.nanoTime() - quietSince.get()
                            > Duration.ofSeconds(2).toNanos();
                },
                () -> "the cache never fell quiet");
        return seen.get();
    }

    @Override
    public void close() {
        all().forEach(NodeProcess::close);
        links.forEach(Link::close);
    }
}
