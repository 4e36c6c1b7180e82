package io.flexcache.replication.group;

import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import java.util.UUID;

/**
 * What a replica keeps of its own place in a group.
 *
 * <pre>
 * an empty folder → REBUILDING → JOINING → MEMBER ⇄ SUSPECT → REBUILDING
 * a founder → ALONE → MEMBER ⇄ BEHIND
 * MEMBER or SUSPECT → FORCED → ALONE
 * any → FENCED
 * </pre>
 *
 * @param trustedBelow a rebuild need not compare the log's segments below this number
 * @param floor while it is behind, the last entry that it has had; after a rebuild, the one that makes its files whole
 * @param why it is suspect or fenced
 */
public record Standing(
        Phase phase, Lineage lineage, String name, String life, long trustedBelow, long floor, String why) {
    /** They are stored by their names. */
    public enum Phase {
        /** Its files are incomplete. */
        REBUILDING,
        /** It has its files, and may have no vote yet. */
        JOINING,
        MEMBER,
        /** It is rebuilt, and keeps its vote, since it has forgotten nothing. */
        BEHIND,
        /** It is rebuilt if the others can do without it, and else tries to go on with what it has. */
        SUSPECT,
        /** It is to take all of its Raft log as committed. */
        FORCED,
        /** Its files have all that its Raft log has, and it is to found a group. */
        ALONE,
        /** It keeps its files, and takes no part. */
        FENCED;

        /** Threads may race to change it, and the graver change stands. */
        boolean mayBecome(Phase next) {
            return switch (this) {
                case FENCED -> false;
                case FORCED -> next == ALONE || next == FENCED;
                default -> true;
            };
        }
    }

    /** With a life that no member has had. */
    public static Standing fresh(Phase phase, Lineage lineage, String name, long trustedBelow) {
        return new Standing(phase, lineage, name, UUID.randomUUID().toString().substring(24), trustedBelow, 0, "");
    }

    public Standing in(Phase next) {
        return in(next, "");
    }

    public Standing in(Phase next, String cause) {
        return new Standing(next, lineage, name, life, trustedBelow, floor, cause);
    }

    public Standing trusting(long below) {
        return new Standing(phase, lineage, name, life, below, floor, why);
    }

    public Standing from(long entry) {
        return new Standing(phase, lineage, name, life, trustedBelow, entry, why);
    }

    byte[] encode() {
        return lineage.encode(new Encoder().text(phase.name()))
                .text(name)
                .text(life)
                .number(trustedBelow)
                .number(floor)
                .text(why)
                .toArray();
    }

    static Standing decode(byte[] stored) {
        var in = new Decoder(stored);
        return new Standing(
                Phase.valueOf(in.text()),
                Lineage.decode(in),
                in.text(),
                in.text(),
                in.number(),
                in.number(),
                in.text());
    }
}
