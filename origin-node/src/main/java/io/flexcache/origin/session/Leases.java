package io.flexcache.origin.session;

import io.flexcache.admin.api.OriginSettings;
import io.flexcache.origin.oversight.Oversight;
import io.flexcache.origin.peer.Peer;
import io.flexcache.origin.peer.Peers;
import io.flexcache.origin.peer.Standing;
import io.flexcache.origin.peer.WindowsSites;
import io.flexcache.origin.quota.Quotas;
import io.flexcache.origin.space.Credits;
import io.flexcache.peering.Lane;
import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Space;
import java.time.Duration;
import java.util.function.Supplier;

/** Renews a cache's lease, and tells it the terms that go with one. Only the loop may call it. */
public final class Leases {
    /** Shared among the caches that are connected, so that their messages cannot fill the origin's memory. */
    private static final long ALL_WINDOWS_BYTES = 96 << 20;

    static final long MIN_WINDOW_BYTES = 1 << 20;

    private final Supplier<OriginSettings> settings;
    private final Peers peers;
    private final Credits credits;
    private final Quotas quotas;
    private final Oversight oversight;
    private final UserRequests users;
    private final WindowsSites windows;
    private final Standing standing;

    public Leases(
            Supplier<OriginSettings> settings,
            Peers peers,
            Credits credits,
            Quotas quotas,
            Oversight oversight,
            UserRequests users,
            WindowsSites windows,
            Standing standing) {
        this.standing = standing;
        this.windows = windows;
        this.settings = settings;
        this.peers = peers;
        this.credits = credits;
        this.quotas = quotas;
        this.oversight = oversight;
        this.users = users;
    }

    void renew(Outgoing to, Wire.CacheMessage message) {
        Peer peer = to.peer();
        boolean endless = settings.get().globalFileLocking();
        peers.saw(peer, message.getMark());
        Duration lease = Duration.ofSeconds(settings.get().volume().peeringLeaseSeconds());
        peers.renew(peer, lease, endless || message.getRenew().getEndless());
        long connected =
                peers.all().stream().filter(each -> each.connection() != null).count();
        long window =
                Math.clamp(ALL_WINDOWS_BYTES / Math.max(1, connected), MIN_WINDOW_BYTES, Protocol.MAX_WINDOW_BYTES);
        to.limitBulkBacklog(window);
        Space space = credits.space();
        to.send(
                Lane.CONTROL,
                Wire.OriginMessage.newBuilder()
                        .setCredit(credits.topUp(peer))
                        .addAllMirrors(standing.mirrorAddresses())
                        .setLease(Wire.Lease.newBuilder()
                                .setMillis(lease.toMillis())
                                .setEndless(endless)
                                .setSettings(oversight.forCaches().toBuilder().setAnnouncesWriters(windows.any()))
                                .setUsersDigest(users.digest())
                                .setReadOnly(standing.isMirror())
                                .setGrantsWrites(quotas.allowsWriteBack(peer) && credits.hasRoomForWriteDelegations())
                                .setTotalBytes(space.totalBytes())
                                .setFreeBytes(space.freeBytes())
                                .setWindowBytes(window)));
    }

    void extend(Outgoing to) {
        Duration lease = peers.extend(to.peer());
        to.send(
                Lane.CONTROL,
                Wire.OriginMessage.newBuilder()
                        .setExtension(Wire.Extension.newBuilder().setMillis(lease.toMillis())));
    }
}
