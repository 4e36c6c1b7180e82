package io.flexcache.replication.group;

import io.flexcache.replication.talk.Member;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.volume.Bytes;
import java.util.UUID;

/**
 * What a replica keeps of its own place in a group.
 *
 * <pre>
 * an empty folder → REBUILDING → JOINING → MEMBER ⇄ SUSPECT → REBUILDING
 * a founder → ALONE → MEMBER → FORCED → ALONE
 * any → FENCED
 * </pre>
 *
 * @param trustedBelow a rebuild need not compare the log's segments below this number
 * @param why it is suspect or fenced
 */
public record Standing(Phase phase, Lineage lineage, String name, String life, long trustedBelow, String why) {
    /** They are stored by their place. */
    public enum Phase {
        /** Its files are incomplete. */
        REBUILDING,
        /** Its files are whole, and it may have no vote yet. */
        JOINING,
        MEMBER,
        /** It is rebuilt if there is a leader, and else goes on with what it has. */
        SUSPECT,
        /** It is to take all of its Raft log as committed. */
        FORCED,
        /** Its files have all that its Raft log has, and it is to found a group. */
        ALONE,
        /** It keeps its files, and takes no part. */
        FENCED
    }

    /** With a life that no member has had. */
    public static Standing fresh(Phase phase, Lineage lineage, String name, long trustedBelow) {
        return new Standing(phase, lineage, name, UUID.randomUUID().toString().substring(24), trustedBelow, "");
    }

    public Standing in(Phase next) {
        return new Standing(next, lineage, name, life, trustedBelow, "");
    }

    public Standing suspect(long trusted, String cause) {
        return new Standing(Phase.SUSPECT, lineage, name, life, trusted, cause);
    }

    public Standing fenced(String cause) {
        return new Standing(Phase.FENCED, lineage, name, life, 0, cause);
    }

    byte[] encode() {
        return lineage.encode(new Encoder().number(phase.ordinal()))
                .bytes(Bytes.of(name))
                .bytes(Bytes.of(life))
                .number(trustedBelow)
                .bytes(Bytes.of(why))
                .toArray();
    }

    static Standing decode(byte[] stored) {
        var in = new Decoder(stored);
        return new Standing(
                Phase.values()[in.integer()],
                Lineage.decode(in),
                Member.text(in),
                Member.text(in),
                in.number(),
                Member.text(in));
    }
}
