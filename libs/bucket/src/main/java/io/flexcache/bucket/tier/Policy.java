package io.flexcache.bucket.tier;

import io.flexcache.store.Room;
import java.time.Duration;

/**
 * What the settings ask of the tier.
 *
 * @param tieredBytes the volume's size, or zero if nothing is to move out
 */
public record Policy(long tieredBytes, Duration after, boolean bringBack) {
    public static final Policy NONE = new Policy(0, Duration.ZERO, false);

    /** Above this share of the disk, in hundredths, data moves out whatever its age, or stops coming back if none can. */
    private static final int CROWDED = 70;
    /** Data comes back only below this one, so the two do not chase each other. */
    private static final int ROOMY = 65;

    private static final int ROOMY_FOR_HOT = 80;

    public boolean movesOut() {
        return tieredBytes > 0;
    }

    boolean isCrowded(Room room) {
        return room.diskUsedBytes() > room.diskCapacityBytes() / 100 * CROWDED;
    }

    /** For data that nobody has asked for. */
    boolean isRoomy(Room room) {
        return room.diskClaimedBytes() < room.diskCapacityBytes() / 100 * (movesOut() ? ROOMY : CROWDED);
    }

    /** Hot data may push out what is colder. */
    boolean hasRoomForHot(Room room) {
        return room.diskClaimedBytes() < room.diskCapacityBytes() / 100 * (movesOut() ? ROOMY_FOR_HOT : CROWDED);
    }
}
