package io.flexcache.origin.change;

import io.flexcache.peering.PeerId;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.change.Effect;
import java.time.Instant;
import java.util.List;

/** What an administrator asks of every change. */
public interface Overseer {
    /** Who made a change, where, and when by that site's clock. */
    record Author(PeerId site, int uid, Instant time) {}

    /** Zero is no limit. */
    long maxFolderEntries();

    /** Runs {@code apply}, which makes the change. */
    void change(Author author, List<Effect> effects, Runnable apply);

    /** Follows a copy, whose effects do not show what it was. */
    void copied(Author author, Copy copy, Outcome outcome);
}
