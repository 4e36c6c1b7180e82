package io.flexcache.cache.oversight;

import static java.util.Objects.requireNonNull;

import io.flexcache.cache.link.OriginLink;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.WireNotices;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.windows.Watcher;
import io.flexcache.volume.windows.WindowsCalls;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** The cache's watchers, whose notices all come from the origin. Only the loop may call it. */
public final class Watchers {
    /** How many are told to a new session at a time, which leaves room for other requests. */
    private static final int BATCH = 256;

    private final OriginLink link;
    private final Map<Long, Watcher> byId = new LinkedHashMap<>();
    private final IdentityHashMap<Watcher, Long> ids = new IdentityHashMap<>();
    private long lastId;
    private long sessions;

    public Watchers(OriginLink link) {
        this.link = link;
    }

    /** Without a link it completes at once, and the watcher hears later that it has missed changes. */
    public CompletableFuture<Void> add(Watcher watcher) {
        if (byId.size() >= WindowsCalls.MAX_WATCHERS) {
            throw new VolumeException(Failure.TOO_MANY_CLAIMS);
        }
        if (link.isUp() && !link.canAsk()) {
            throw new VolumeException(Failure.TRY_LATER);
        }
        remove(watcher);
        byId.put(++lastId, watcher);
        ids.put(watcher, lastId);
        return tell(lastId, watcher).whenComplete((_, refused) -> {
            if (refused != null) {
                remove(watcher);
            }
        });
    }

    private CompletableFuture<Void> tell(long id, Watcher watcher) {
        Wire.Watch.Builder watch = Wire.Watch.newBuilder()
                .setId(id)
                .setDirectory(watcher.directory().value())
                .setDeep(watcher.isDeep());
        return Futures.completion(
                link.ask(Lane.CONTROL, Wire.CacheMessage.newBuilder().setWatch(watch)));
    }

    public void remove(Watcher watcher) {
        Long id = ids.remove(watcher);
        if (id != null) {
            byId.remove(id);
            link.tell(Wire.CacheMessage.newBuilder()
                    .setWatch(Wire.Watch.newBuilder().setId(id).setEnded(true)));
        }
    }

    public void linkUp() {
        resume(List.copyOf(byId.keySet()), ++sessions);
    }

    private void resume(List<Long> rest, long session) {
        if (rest.isEmpty() || session != sessions || !link.isUp()) {
            return;
        }
        List<Long> batch = rest.subList(0, Math.min(BATCH, rest.size()));
        Futures.always(
                CompletableFuture.allOf(batch.stream()
                        .filter(byId::containsKey)
                        .map(id -> tell(id, requireNonNull(byId.get(id))))
                        .toArray(CompletableFuture<?>[]::new)),
                () -> {
                    batch.stream()
                            .map(byId::get)
                            .filter(Objects::nonNull)
                            .toList()
                            .forEach(Watcher::missed);
                    resume(rest.subList(batch.size(), rest.size()), session);
                });
    }

    public void changed(Wire.Changed changed) {
        Watcher watcher = byId.get(changed.getWatch());
        if (watcher != null && changed.getNoticesCount() == 0) {
            watcher.missed();
        } else if (watcher != null) {
            watcher.changed(
                    changed.getNoticesList().stream().map(WireNotices::decode).toList());
        }
    }
}
