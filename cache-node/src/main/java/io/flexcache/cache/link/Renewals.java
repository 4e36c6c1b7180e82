package io.flexcache.cache.link;

import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;

/** Asks for more time for the lease, within one session. Only the loop may call it. */
final class Renewals {
    private static final Duration PERIOD = Duration.ofSeconds(2);

    /** A renewal that has taken this long may be behind much else, so extensions are asked for meanwhile. */
    private static final Duration OVERDUE = Duration.ofSeconds(1);

    private static final int MAX_EXTENSIONS = 16;

    private final Loop loop;
    private final Lease lease;

    /** When each extension that is unanswered was asked for. */
    private final Queue<Moment> extensions = new ArrayDeque<>();

    private boolean renewing;
    private Moment renewedAt;
    private long askedForTimeAt;

    Renewals(Loop loop, Lease lease) {
        this.loop = loop;
        this.lease = lease;
        renewedAt = Moment.now(loop);
    }

    /** What is to be sent now, if anything. */
    Optional<Wire.CacheMessage.Builder> due(boolean mayExtend) {
        if (!renewing && loop.nanos() - renewedAt.nanos() >= PERIOD.toNanos()) {
            asking();
            return Optional.of(Wire.CacheMessage.newBuilder()
                    .setRenew(Wire.Renew.newBuilder().setEndless(lease.isEndless())));
        }
        if (renewing
                && mayExtend
                && loop.nanos() - askedForTimeAt >= OVERDUE.toNanos()
                && extensions.size() < MAX_EXTENSIONS) {
            extensions.add(Moment.now(loop));
            askedForTimeAt = loop.nanos();
            return Optional.of(Wire.CacheMessage.newBuilder().setExtension(Wire.Extension.getDefaultInstance()));
        }
        return Optional.empty();
    }

    /** A message that the origin answers with a lease is about to leave. */
    void asking() {
        renewing = true;
        renewedAt = Moment.now(loop);
        askedForTimeAt = loop.nanos();
    }

    void renewed(Wire.Lease granted) {
        renewing = false;
        lease.renewed(renewedAt, granted);
    }

    void extended(Wire.Extension granted) {
        lease.extended(extensions.remove(), granted.getMillis());
    }
}
