package io.flexcache.origin.peer;

import io.flexcache.admin.api.VolumeSettings;
import io.flexcache.peering.Lane;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.loop.Loop;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One enrolled cache. Only the loop may call it. */
public final class Peer {
    /** A session that is past its handshake. */
    public interface Connection {
        void send(Lane lane, Wire.OriginMessage.Builder message);

        /** Recalls of one turn travel together, and ahead of whatever is sent later. */
        void recall(Wire.Delegation delegation);

        void close(String reason);

        /** Closes at once, and tells the cache why when what this turn changes is durable. */
        void dismiss(String reason);
    }

    /** A cache renews its lease every 2 s. */
    private static final Duration SILENCE = Duration.ofSeconds(6);

    private final Loop loop;
    private final PeerId id;
    private final String name;
    private final Bytes key;
    Wire.Mark lastSeen = Wire.Mark.getDefaultInstance();
    boolean endless;
    long credit;
    long leaseEnd;
    Duration lease = Duration.ofSeconds(VolumeSettings.DEFAULT_PEERING_LEASE_SECONDS);

    /** No lease that it holds is longer. */
    Duration longestLease = lease;

    /** The record from which a restart learns how long to wait for it. */
    long leaseRecord;

    private @Nullable Connection connection;
    private boolean resumed;
    private long lastHeard;
    private boolean claimsKnown = true;
    private boolean servesWindows;
    private long lastFlush;
    private long sessions;
    private List<String> capabilities = List.of();

    Peer(Loop loop, PeerId id, String name, Bytes key) {
        this.loop = loop;
        this.id = id;
        this.name = name;
        this.key = key;
        leaseEnd = loop.nanos();
        lastFlush = loop.nanos();
    }

    public PeerId id() {
        return id;
    }

    public String name() {
        return name;
    }

    public Bytes key() {
        return key;
    }

    public Wire.Mark lastSeen() {
        return lastSeen;
    }

    public long credit() {
        return credit;
    }

    public @Nullable Connection connection() {
        return connection;
    }

    public void connected(Connection session) {
        if (connection != null) {
            connection.close("it has dialled again");
        }
        connection = session;
        resumed = true;
        sessions++;
        heard();
    }

    /** How often it has connected since the origin started. */
    public long sessions() {
        return sessions;
    }

    public void heard() {
        lastHeard = loop.nanos();
    }

    /** Whether it is disconnected, or silent on a link that has not been given up yet. */
    public boolean isLost() {
        return connection == null || loop.nanos() - lastHeard > SILENCE.toNanos();
    }

    public void disconnected(Connection session) {
        if (session.equals(connection)) {
            connection = null;
        }
    }

    /** Whether it may still be serving what it holds read delegations for. */
    public boolean mayBeReading() {
        return endless || loop.nanos() - leaseEnd < 0;
    }

    /** Whether it may be serving under delegations that the origin forgot when it restarted. */
    public boolean isUnaccountedFor() {
        return !resumed && mayBeReading();
    }

    public boolean isAwayLongerThan(Duration time) {
        return connection == null && !endless && loop.nanos() - leaseEnd >= time.toNanos();
    }

    /** False while its clients may still reclaim opens and locks, and until it resumes with a restarted origin. */
    public boolean areClaimsKnown() {
        return claimsKnown;
    }

    public void setClaimsKnown(boolean known) {
        claimsKnown = known;
    }

    public void setCapabilities(List<String> known) {
        capabilities = known;
    }

    /** As of its last session. */
    public boolean knows(String capability) {
        return capabilities.contains(capability);
    }

    /** As of its last session. */
    public boolean servesWindows() {
        return servesWindows;
    }

    void setServesWindows(boolean serves) {
        servesWindows = serves;
    }

    public void flushed() {
        lastFlush = loop.nanos();
    }

    /** A cache flushes within a second of a write, so one that has not is not writing. */
    public boolean isQuiet() {
        return connection != null
                && loop.nanos() - lastFlush > Duration.ofSeconds(1).toNanos();
    }

    @Override
    public String toString() {
        return "cache \"" + name + "\"";
    }
}
