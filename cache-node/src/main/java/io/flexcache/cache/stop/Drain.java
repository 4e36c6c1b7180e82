package io.flexcache.cache.stop;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.admin.text.Counts;
import io.flexcache.admin.text.Sizes;
import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.flush.Journal;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Watches a stopping cache's flush, and says when it is not worth waiting for. Only the loop may call it. */
public final class Drain {
    /** Long enough to dial again after a broken link. */
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private final Loop loop;
    private final OriginLink link;
    private final Journal journal;
    private final Delegations delegations;
    private final Supplier<@Nullable String> diskProblem;
    private int lastChanges = Integer.MAX_VALUE;
    private long hopefulAt;

    public Drain(
            Loop loop,
            OriginLink link,
            Journal journal,
            Delegations delegations,
            Supplier<@Nullable String> diskProblem) {
        this.loop = loop;
        this.link = link;
        this.journal = journal;
        this.delegations = delegations;
        this.diskProblem = diskProblem;
    }

    /** Nothing when all is back, or when an obstacle has let nothing through for a while. Flushing goes on regardless. */
    Optional<String> remaining() {
        int changes = journal.changes().size();
        String obstacle = obstacle();
        if (obstacle == null || changes < lastChanges) {
            hopefulAt = loop.nanos();
        }
        lastChanges = changes;
        if (isDone() || loop.nanos() - hopefulAt >= PATIENCE.toNanos()) {
            return Optional.empty();
        }
        String work =
                changes > 0 ? "Flushing %s to the origin.".formatted(dirty()) : "Giving back %s.".formatted(held());
        return Optional.of(obstacle == null ? work : work + " " + obstacle);
    }

    Optional<String> leftBehind() {
        if (isDone()) {
            return Optional.empty();
        }
        String left = journal.changes().isEmpty()
                ? "Stopping with nothing dirty, but with %s.".formatted(held())
                : "Stopping with %s that the origin lacks, and %s. The changes stay in the data folder."
                        .formatted(dirty(), held());
        return Optional.of(
                "%s Other sites wait for those files until this cache runs on that folder again, or is revoked. %s"
                        .formatted(left, requireNonNullElse(obstacle(), "The time ran out.")));
    }

    private boolean isDone() {
        return journal.changes().isEmpty() && delegations.writes().isEmpty();
    }

    private @Nullable String obstacle() {
        if (link.isConnected()) {
            return diskProblem.get();
        }
        return link.reason().endsWith(".") ? link.reason() : link.reason() + ".";
    }

    private String dirty() {
        return Sizes.format(journal.dataBytes()) + " in "
                + Counts.of(journal.changes().size(), "change");
    }

    private String held() {
        return Counts.of(delegations.writes().size(), "write delegation");
    }
}
