package io.flexcache.nfs.nlm;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.portmap.Callbacks;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.ReplyCache;
import io.flexcache.nfs.v4.state.Grace;
import io.flexcache.nfs.v4.state.Site;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** The parts of one server's lock manager and status monitor, wired together. */
public final class LockManager {
    private static final Instant STATE_EPOCH = Instant.parse("2025-01-01T00:00:00Z");

    private final Site site;
    private final Hosts hosts;
    private final Announcer announcer;
    private final List<Program> programs;

    /** A restart is announced under the names in {@code mountedAs}, or else under the server's own address. */
    public LockManager(
            ExportedVolume volume,
            ReplyCache replies,
            Site site,
            Grace grace,
            Callbacks callbacks,
            List<String> mountedAs) {
        this.site = site;
        hosts = new Hosts(
                site, grace, volume.nodeId(), client -> volume.export().admits(client));
        int state = stateAt(Instant.now());
        announcer = new Announcer(site, grace, callbacks, mountedAs, state);
        var clients = new ClientLockManagers(callbacks, volume);
        var admission = new Admission(volume);
        var claiming = new Claiming(site, grace, hosts);
        var waiters = new Waiters(site, hosts, clients, !mountedAs.isEmpty());
        var locks = new Locks(site, grace, hosts, admission, claiming, waiters, clients);
        programs = List.of(
                new NlmProgram(volume, replies, hosts, locks, new Shares(hosts, admission, claiming), clients),
                new StatusProgram(volume, hosts, state));
    }

    /** NSM wants an odd number that rises with each start. A node takes over a second to start, so the clock gives one. */
    private static int stateAt(Instant start) {
        return (int) (Duration.between(STATE_EPOCH, start).toSeconds() * 2 + 1) & Integer.MAX_VALUE;
    }

    public List<Program> programs() {
        return programs;
    }

    /** Announces the restart to those who held locks. Any thread may call it, once, when clients can reach the server. */
    public void start() {
        site.transport().loop().execute(() -> {
            var _ = hosts.load().thenAccept(announcer::announceTo);
        });
    }
}
