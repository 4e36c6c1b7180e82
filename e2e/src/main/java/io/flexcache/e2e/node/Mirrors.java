package io.flexcache.e2e.node;

import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.admin.api.OfferRequest;
import io.flexcache.admin.text.Addresses;
import io.flexcache.e2e.link.Link;
import io.flexcache.volume.UserError;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;

/** Makes origins follow each other, and waits for them. */
public final class Mirrors {
    private static final Duration PATIENCE = Duration.ofMinutes(1);

    private Mirrors() {}

    /** From its next start on, {@code mirror} follows {@code origin}. */
    public static NodeProcess of(NodeProcess origin, NodeProcess mirror) {
        return of(origin, mirror, origin.peeringAddress());
    }

    public static NodeProcess of(NodeProcess origin, NodeProcess mirror, Link link) {
        return of(origin, mirror, link.address());
    }

    private static NodeProcess of(NodeProcess origin, NodeProcess mirror, InetSocketAddress at) {
        var request = new OfferRequest("mirror-" + UUID.randomUUID(), Addresses.format(at), null);
        return mirror.offer(origin.admin().offerToMirror(request).text());
    }

    /** Waits until it has all that its origin has now. */
    public static void awaitCaughtUp(NodeProcess mirror) {
        Instant now = Instant.now();
        await(mirror, status -> status.asOf() != null && status.asOf().isAfter(now));
    }

    public static void await(NodeProcess node, Predicate<MirrorStatus> wanted) {
        var last = new AtomicReference<Object>("");
        Waiting.until(
                PATIENCE,
                () -> {
                    try {
                        MirrorStatus status = node.admin().originStatus().mirror();
                        last.set(String.valueOf(status));
                        return status != null && wanted.test(status);
                    } catch (UserError e) {
                        last.set(e);
                        return false;
                    }
                },
                () -> last.get() + "\n" + node.log());
    }
}
