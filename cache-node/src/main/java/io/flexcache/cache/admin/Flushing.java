package io.flexcache.cache.admin;

import io.flexcache.cache.delegation.Delegations;
import io.flexcache.cache.delegation.Held;
import io.flexcache.cache.delegation.Returns;
import io.flexcache.cache.flush.Flusher;
import io.flexcache.cache.link.OriginLink;
import io.flexcache.cache.salvage.SetAside;
import io.flexcache.store.Store;
import io.flexcache.volume.UserError;
import io.flexcache.volume.loop.Attempts;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.loop.NotYet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Gets all that the cache holds to the origin, because an administrator has asked. Only the loop may call it. */
public final class Flushing {

    private final Loop loop;
    private final Store store;
    private final OriginLink link;
    private final Delegations delegations;
    private final Flusher flusher;
    private final Returns returns;
    private final SetAside setAside;

    public Flushing(
            Loop loop,
            Store store,
            OriginLink link,
            Delegations delegations,
            Flusher flusher,
            Returns returns,
            SetAside setAside) {
        this.loop = loop;
        this.store = store;
        this.link = link;
        this.delegations = delegations;
        this.flusher = flusher;
        this.returns = returns;
        this.setAside = setAside;
    }

    CompletableFuture<Void> flush() {
        return drain().thenRun(() -> requireNothingSetAside("The origin lacks data"));
    }

    private CompletableFuture<Void> drain() {
        List<Held> holding = new ArrayList<>(delegations.writes());
        return Attempts.untilDone(loop, () -> {
            holding.removeIf(held -> !held.isWrite());
            requirePossible(holding.isEmpty());
            link.requireAskable();
            flusher.sendAll();
            holding.stream().filter(held -> !returns.isLeaving(held)).forEach(held -> returns.giveBack(held, true));
            if (holding.stream().anyMatch(Held::isWrite)) {
                throw new NotYet(loop.pause(Duration.ofMillis(20 + holding.size() / 100)));
            }
            return link.confirm().thenCompose(heard -> heard ? Futures.done() : drain());
        });
    }

    void requireNothingSetAside(String otherwise) {
        if (setAside.count() > 0) {
            throw new UserError("%s: a revoke set %d files aside. Run \"flexcache salvage\" first."
                    .formatted(otherwise, setAside.count()));
        }
    }

    void requirePossible(boolean nothingHeld) {
        if (link.isRefused()) {
            throw new UserError("Cannot flush. " + link.reason());
        }
        if (!nothingHeld && store.problem() != null) {
            throw new UserError("Cannot flush. " + store.problem());
        }
    }
}
