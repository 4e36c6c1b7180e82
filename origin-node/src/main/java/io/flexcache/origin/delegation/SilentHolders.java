package io.flexcache.origin.delegation;

import io.flexcache.origin.peer.Peer;
import io.flexcache.peering.Lane;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.codec.WireClaims;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Claims;
import io.flexcache.volume.sharing.Owner;
import io.flexcache.volume.sharing.SiteClaims;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Clears the way for an open or a lock of any site, where the clients in its way are silent past their lease. Only a
 * client's own node can end it, since only that knows whether it has just spoken. Only the loop may call it.
 */
public final class SilentHolders {
    /** More than an NFS server keeps. */
    private static final int MAX_PER_CACHE = 4096;

    private static final Duration POLL = Duration.ofMillis(20);

    /** What a cache has said in one session. */
    private record Report(Peer.Connection session, Set<Bytes> silent, Set<Bytes> asked) {}

    private final Loop loop;
    private final RecordedClaims claims;
    private final SiteClaims own;
    private final Map<Peer, Report> reports = new LinkedHashMap<>();

    public SilentHolders(Loop loop, RecordedClaims claims, SiteClaims own) {
        this.loop = loop;
        this.claims = claims;
        this.own = own;
    }

    public void reported(Peer peer, Peer.Connection session, Wire.Silence news) {
        forgetEndedSessions();
        Report report = reports.computeIfAbsent(peer, _ -> new Report(session, new HashSet<>(), new HashSet<>()));
        news.getEndedList().stream().map(Inodes::decode).forEach(client -> {
            report.silent.remove(client);
            report.asked.remove(client);
        });
        news.getBegunList().stream()
                .limit(MAX_PER_CACHE - report.silent.size())
                .map(Inodes::decode)
                .forEach(report.silent::add);
    }

    private void forgetEndedSessions() {
        reports.entrySet()
                .removeIf(each -> !each.getValue().session.equals(each.getKey().connection()));
    }

    /** A cache that does not say which lock it is asked for may want any part of the file. */
    public void displace(PeerId site, InodeId file, Wire.Acquire acquire) {
        displace(
                site,
                file,
                acquire.hasWanted()
                        ? WireClaims.decode(acquire.getWanted())
                        : new Claim.Lock(
                                new Owner(Bytes.EMPTY, Bytes.EMPTY),
                                0,
                                -1,
                                acquire.getKind() == Wire.Kind.EXCLUSIVE_LOCK));
    }

    /** Throws {@link NotYet} until each silent client of another site that is in the way has been ended, or has spoken. */
    public void displace(PeerId site, InodeId file, Claim wanted) {
        List<Bytes> rivals = Claims.rivals(claims.foreignTo(site, file), wanted);
        if (rivals.isEmpty()) {
            return;
        }
        forgetEndedSessions();
        boolean waits = false;
        for (Map.Entry<Peer, Report> each : reports.entrySet()) {
            // A cache that is out of reach may have heard from its client since.
            waits |= !each.getKey().isLost() && ask(each.getValue(), rivals);
        }
        own.silent().displace(rivals);
        if (waits) {
            throw new NotYet(loop.pause(POLL));
        }
    }

    private static boolean ask(Report report, List<Bytes> rivals) {
        List<Bytes> silent = rivals.stream().filter(report.silent::contains).toList();
        for (Bytes client : silent) {
            if (report.asked.add(client)) {
                report.session.send(
                        Lane.CONTROL, Wire.OriginMessage.newBuilder().setClientWanted(Inodes.encode(client)));
            }
        }
        return !silent.isEmpty();
    }
}
