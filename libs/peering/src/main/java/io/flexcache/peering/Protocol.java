package io.flexcache.peering;

import io.flexcache.peering.codec.Inodes;
import io.flexcache.volume.change.Effect;
import java.util.List;

/** What this version speaks, and the bounds that both ends keep. */
public final class Protocol {
    public static final int VERSION = 1;
    public static final int OLDEST_VERSION = 1;
    public static final String WRITEBACK = "writeback";

    /** The origin counts a flushed directory's names itself, so a cache may leave out a name that came and went. */
    public static final String COUNTS_NAMES = "counts-names";

    /** The cache writes back only within its credit for each quota. */
    public static final String QUOTAS = "quotas";

    /** Messages may come in parts, and a lease may be extended out of turn. */
    public static final String PACED = "paced";

    /** The origin hears of silent clients, and says when another site wants what they hold. */
    public static final String SILENT_CLIENTS = "silent-clients";

    /** Delegations may be asked for in batches ahead of need, and their holders asked to spare them. */
    public static final String AHEAD = "ahead";

    /** The origin gives out its identity map, and tells how a user or group stands with its quota. */
    public static final String IDENTITIES = "identities";

    /** The origin copies ranges of files for a cache. */
    public static final String COPY = "copy";

    /** The node keeps Windows' attributes and streams, and enforces its opens and locks. */
    public static final String WINDOWS = "windows";

    /** The cache can return to an origin that was restored from a backup, or promoted. */
    public static final String ERAS = "eras";
    /** Only a mirror, and the origin's end of its link, say this. */
    public static final String MIRROR = "mirror";

    public static final List<String> CAPABILITIES =
            List.of(WRITEBACK, QUOTAS, COUNTS_NAMES, PACED, SILENT_CLIENTS, AHEAD, COPY, IDENTITIES, WINDOWS, ERAS);

    /** The generation of a read delegation that only stands for clients' delegations from before the session. */
    public static final long KEPT_FOR_CLIENTS = 1;

    /** What a cache is told whose key is not enrolled. */
    public static final String REMOVED = "This cache was removed from its origin.";

    /** Requests that a cache may have unanswered. */
    public static final int MAX_REQUESTS = 2048;
    /** Delegations in one recall, return or request. */
    public static final int MAX_BATCH = 512;

    /** A cache lists a whole directory before it changes it alone. */
    public static final int MAX_DELEGATED_ENTRIES = 8192;

    /** Copies in one comparison. */
    public static final int MAX_COMPARED = 2048;

    public static final int MAX_WINDOW_BYTES = 24 << 20;
    /** The largest is a resume with every claim of a cache. */
    public static final int MAX_MESSAGE_BYTES = 64 << 20;

    private Protocol() {}

    /** The most that a change can add to a store, which is what credit is counted in. */
    public static long cost(List<Effect> effects) {
        long cost = 0;
        for (Effect effect : effects) {
            cost += switch (effect) {
                case Effect.WriteData write ->
                    1024L + write.data().remaining() + write.data().remaining() / 128;
                case Effect.AddEntry add -> 512L + 4L * add.entry().name().length();
                case Effect.PutInode put ->
                    128L + 2L * Inodes.encode(put.attributes()).getSerializedSize();
                case Effect.PunchHole hole -> 1024L;
                case Effect.RemoveEntry remove -> 0L;
            };
        }
        return cost;
    }
}
