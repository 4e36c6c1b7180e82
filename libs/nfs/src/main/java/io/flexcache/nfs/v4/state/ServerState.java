package io.flexcache.nfs.v4.state;

import io.flexcache.volume.InodeId;
import java.util.List;

/** The parts of one server's state, wired together. */
public record ServerState(
        Site site,
        Grace grace,
        Clients clients,
        FileIndex files,
        Holdings holdings,
        Delegations delegations,
        LockWaiters lockWaiters,
        Turns<StateOwner> owners) {

    public static ServerState of(Site site) {
        var grace = new Grace(site);
        var files = new FileIndex();
        var delegations = new Delegations(site, files, grace);
        var clients = new Clients(site, grace, ended -> {
            for (State state : List.copyOf(ended.states.values())) {
                if (state instanceof Delegation delegation) {
                    delegations.end(delegation);
                } else {
                    files.remove(state);
                }
            }
        });
        return new ServerState(
                site,
                grace,
                clients,
                files,
                new Holdings(site, files),
                delegations,
                new LockWaiters(site),
                new Turns<>(site.transport().loop()));
    }

    /** Whether an open here denies any of this access to I/O that has no open. A silent client's gives way. */
    public boolean denies(InodeId file, int access) {
        return files.deniers(file, access).stream().anyMatch(denier -> !clients.endIfSilent(denier));
    }

    /** Begins the grace period and the watch on leases. Any thread may call it, once. */
    public void start() {
        site.transport().loop().execute(() -> {
            grace.begin();
            clients.watch();
        });
    }
}
