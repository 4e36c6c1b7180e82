package io.flexcache.cache.stop;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Returns;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.sharing.LockDelegations;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import io.flexcache.volume.sharing.SiteClaims;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * Gives back everything as if it had been recalled, so each return carries the file's opens and locks, and a delegation
 * with dirty data or a client's delegation on it stays. Only the loop may call it.
 */
public final class HandBack {
    private static final Duration POLL = Duration.ofMillis(20);

    private final Loop loop;
    private final OriginLink link;
    private final Delegations delegations;
    private final Returns returns;
    private final LockDelegations locks;
    private final SiteClaims clients;

    public HandBack(
            Loop loop,
            OriginLink link,
            Delegations delegations,
            Returns returns,
            LockDelegations locks,
            SiteClaims clients) {
        this.loop = loop;
        this.link = link;
        this.delegations = delegations;
        this.returns = returns;
        this.locks = locks;
        this.clients = clients;
    }

    /** Without the origin nothing can go back, so the clients are not waited for then. */
    CompletableFuture<Void> recallFromClients() {
        return Attempts.untilDone(loop, () -> {
            Set<InodeId> delegated = clients.delegatedFiles();
            delegated.forEach(file -> clients.recall(file, Bytes.EMPTY, true));
            if (!delegated.isEmpty() && link.isConnected()) {
                throw new NotYet(loop.pause(POLL));
            }
            return Futures.done();
        });
    }

    /** A request that is still unanswered may bring a grant, so it goes on until there is none. */
    CompletableFuture<Void> run() {
        link.stopAsking();
        return Attempts.untilDone(loop, () -> {
            if (!link.isConnected()) {
                return Futures.done();
            }
            delegations.all().forEach(each -> returns.giveBack(each, false));
            locks.giveBackAll();
            if (link.awaitsAnswers()) {
                throw new NotYet(loop.pause(POLL));
            }
            return Futures.completion(link.confirm());
        });
    }
}
