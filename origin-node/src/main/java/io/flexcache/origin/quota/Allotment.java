package io.flexcache.origin.quota;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.admin.api.Quota;
import io.flexcache.admin.api.QuotaUsage;
import io.flexcache.origin.peer.Peer;
import io.flexcache.peering.codec.QuotaAmounts;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.quota.Amount;
import io.flexcache.volume.quota.Standing;
import io.flexcache.volume.quota.Subject;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Shares out what is left of one quota between the origin's own changes and the caches' credits. Only the loop may call it. */
final class Allotment {
    /** No cache's journal holds more. */
    private static final Amount MOST_CREDIT = new Amount(1280L << 20, 1 << 18);

    private static final long UNLIMITED = Long.MAX_VALUE / 2;
    private static final Duration POLL = Duration.ofMillis(20);

    /** After a recall, caches get only what they need for this long, so that whoever caused it gets a turn. */
    private static final Duration SCARCITY = Duration.ofSeconds(5);

    /** A count this young is waited for. A longer one holds up nobody, and limits go by what it has found so far. */
    private static final Duration COUNT_PATIENCE = Duration.ofSeconds(2);

    private static final Duration REFUSAL_MEMORY = Duration.ofMinutes(1);

    /** What concerns all quotas. */
    interface Keeper {
        boolean isCounting(Subject subject);

        /** Asks these caches for their credit back. */
        void recall(Subject subject, Predicate<Peer> which);
    }

    private final Loop loop;
    private final Subject subject;
    private final Quota quota;
    private final Usage usage;
    private final GrantedCredits credits;
    private final Keeper keeper;
    private final Amount limit;
    private final long since;
    private long scarceUntil;
    private long reachedUntil;

    Allotment(Loop loop, Subject subject, Quota quota, Usage usage, GrantedCredits credits, Keeper keeper) {
        this.loop = loop;
        this.subject = subject;
        this.quota = quota;
        this.usage = usage;
        this.credits = credits;
        this.keeper = keeper;
        limit = new Amount(requireNonNullElse(quota.bytes(), UNLIMITED), requireNonNullElse(quota.files(), UNLIMITED));
        since = loop.nanos();
        scarceUntil = since;
        reachedUntil = since;
    }

    Quota quota() {
        return quota;
    }

    private Amount left() {
        return limit.minus(usage.of(subject));
    }

    private boolean isBefore(long nanos) {
        return loop.nanos() - nanos < 0;
    }

    /** Returns if there is room for this much beside the credits of these caches. It throws {@link NotYet} while they are recalled. */
    void require(Amount need, Predicate<Peer> others) {
        if (need.equals(Amount.NONE)) {
            return;
        }
        if (isBefore(since + COUNT_PATIENCE.toNanos()) && keeper.isCounting(subject)) {
            throw new NotYet(loop.pause(POLL));
        }
        Amount left = left();
        if (need.fitsIn(left.minus(credits.heldBy(subject, others)))) {
            return;
        }
        // A cache that is cut off may have used all of its credit.
        if (!need.fitsIn(left.minus(credits.heldBy(subject, others.and(peer -> peer.connection() == null))))) {
            reachedUntil = loop.nanos() + REFUSAL_MEMORY.toNanos();
            throw new VolumeException(Failure.OVER_QUOTA);
        }
        recall(others);
        throw new NotYet(loop.pause(POLL));
    }

    private void recall(Predicate<Peer> which) {
        scarceUntil = loop.nanos() + SCARCITY.toNanos();
        keeper.recall(subject, which);
    }

    /** For when the limit has been lowered, or more has been counted. */
    void recallExcess() {
        if (!credits.heldBy(subject, _ -> true).fitsIn(left())) {
            recall(_ -> true);
        }
    }

    /** Gives the cache at least this much credit, or throws as {@link #require} does. */
    void grant(Peer peer, Amount need) {
        if (credits.find(subject, peer).filter(credit -> credit.recall() != 0).isPresent()) {
            throw new NotYet(loop.pause(POLL));
        }
        require(need, other -> !other.equals(peer));
        credits.raise(subject, peer, need);
    }

    /** What to tell the cache. One that has asked for credit is kept at a quarter of what is free for it. */
    Wire.QuotaAmount offer(Peer peer) {
        Optional<GrantedCredits.Credit> held = credits.find(subject, peer);
        if (held.isEmpty() || held.get().recall() != 0) {
            return QuotaAmounts.encode(subject, Amount.NONE)
                    .setRecall(held.map(GrantedCredits.Credit::recall).orElse(0L))
                    .build();
        }
        if (!isBefore(scarceUntil)) {
            credits.raise(
                    subject,
                    peer,
                    left().minus(credits.heldBy(subject, other -> !other.equals(peer)))
                            .dividedBy(4)
                            .min(MOST_CREDIT));
        }
        return QuotaAmounts.encode(subject, credits.heldBy(subject, peer::equals))
                .build();
    }

    Standing standing() {
        return new Standing(usage.of(subject), limit(quota.bytes()), limit(quota.files()));
    }

    private static OptionalLong limit(@Nullable Long most) {
        return most == null ? OptionalLong.empty() : OptionalLong.of(most);
    }

    QuotaUsage describe() {
        Amount used = usage.of(subject);
        boolean reached = isBefore(reachedUntil) || !new Amount(1, 1).fitsIn(left());
        return new QuotaUsage(
                quota,
                used.bytes(),
                used.files(),
                keeper.isCounting(subject)
                        ? QuotaUsage.State.COUNTING
                        : reached ? QuotaUsage.State.REACHED : QuotaUsage.State.WITHIN);
    }
}
