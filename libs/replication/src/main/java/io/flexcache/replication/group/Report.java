package io.flexcache.replication.group;

import io.flexcache.replication.step.Point;
import io.flexcache.replication.talk.Member;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a replica says of itself. A later version may only add fields at the end.
 *
 * @param detail the cause of its state, or how far it is; may be empty
 * @param availableBytes what its disk has for the store
 * @param members as its Raft log has them; none while it has no Raft server
 */
public record Report(
        Member who,
        State state,
        String detail,
        Lineage lineage,
        boolean stopping,
        String version,
        long availableBytes,
        Limits limits,
        Progress progress,
        List<Member> members) {
    private static final int NEWS_ENTRIES = 8;

    /** They travel by their names. */
    public enum State {
        EMPTY,
        /** It holds a volume, and has not founded a group yet. */
        PLAIN,
        REBUILDING,
        JOINING,
        /** A member without a leader that serves, or without a running Raft server. */
        WAITING,
        LAGGING,
        FOLLOWING,
        /** It leads a new volume, which is served once all have joined. */
        GATHERING,
        LEADING,
        FENCED
    }

    /** The settings that followers take from the leader. A rate of zero is no limit. */
    public record Limits(long sizeBytes, long rebuildBytesPerSecond) {}

    /**
     * Where its Raft log is.
     *
     * @param first the oldest entry that it still has
     * @param applied the last entry that its files have; while it is rebuilt, the one that they will have, once that is known
     */
    public record Progress(long term, long first, Point last, long applied, long lagSeconds) {
        public static final Progress NONE = new Progress(0, -1, Point.NONE, -1, 0);
    }

    public String name() {
        return who.name();
    }

    /** Whether it holds the lease, and can be copied from and joined. */
    public boolean leads() {
        return state == State.LEADING || state == State.GATHERING;
    }

    /** Whether it can be counted on for a majority among these. */
    public boolean isInStep(List<Member> voters) {
        return (leads() || state == State.FOLLOWING) && !stopping && voters.contains(who);
    }

    /** Whether the others should hear it at once. */
    boolean isNewsAfter(Report earlier) {
        return state != earlier.state
                || stopping != earlier.stopping
                || !members.equals(earlier.members)
                || Math.abs(progress.applied - earlier.progress.applied) > NEWS_ENTRIES;
    }

    Encoder encode(Encoder out) {
        who.encode(out).text(state.name()).text(detail);
        lineage.encode(out).flag(stopping).text(version).number(availableBytes);
        out.number(limits.sizeBytes).number(limits.rebuildBytesPerSecond);
        progress.last
                .encode(out.number(progress.term).number(progress.first))
                .number(progress.applied)
                .number(progress.lagSeconds);
        out.number(members.size());
        members.forEach(member -> member.encode(out));
        return out;
    }

    static Report decode(Decoder in) {
        return new Report(
                Member.decode(in),
                State.valueOf(in.text()),
                in.text(),
                Lineage.decode(in),
                in.flag(),
                in.text(),
                in.number(),
                new Limits(in.number(), in.number()),
                new Progress(in.number(), in.number(), Point.decode(in), in.number(), in.number()),
                IntStream.range(0, in.integer())
                        .mapToObj(_ -> Member.decode(in))
                        .toList());
    }
}
