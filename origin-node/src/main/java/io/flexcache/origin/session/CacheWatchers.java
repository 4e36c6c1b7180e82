package io.flexcache.origin.session;

import io.flexcache.origin.watch.Watches;
import io.flexcache.peering.Lane;
import io.flexcache.peering.codec.WireNotices;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import io.flexcache.volume.windows.Notice;
import io.flexcache.volume.windows.Watcher;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The watches of one session. Their notices are gathered, and sent while the link has room. Only the loop may call it. */
final class CacheWatchers {
    private static final Duration GATHERING = Duration.ofMillis(20);

    /** Of all the session's notices that wait. Past it, a watcher is only told that it has missed some. */
    private static final int MAX_WAITING_BYTES = 256 << 10;

    private final Loop loop;
    private final Watches watches;
    private final Outgoing out;
    private final Map<Long, Watch> byId = new LinkedHashMap<>();
    private final Map<Watch, Wire.Changed.Builder> waiting = new LinkedHashMap<>();
    private int waitingBytes;
    private boolean due;

    CacheWatchers(Loop loop, Watches watches, Outgoing out) {
        this.loop = loop;
        this.watches = watches;
        this.out = out;
    }

    void take(long request, Wire.Watch wanted) {
        Optional.ofNullable(byId.remove(wanted.getId())).ifPresent(this::end);
        if (!wanted.getEnded()) {
            Wire.OriginMessage.Builder answer = Wire.OriginMessage.newBuilder().setRequest(request);
            try {
                var watch = new Watch(wanted);
                watches.add(out.peer().id(), watch);
                byId.put(wanted.getId(), watch);
            } catch (VolumeException refusal) {
                answer.setFailure(refusal.failure().name());
            }
            out.send(Lane.CONTROL, answer);
        }
    }

    private void end(Watch watch) {
        watches.remove(watch);
        waiting.remove(watch);
    }

    void close() {
        byId.values().forEach(this::end);
        byId.clear();
    }

    private void sendSoon() {
        if (!due) {
            due = true;
            loop.after(GATHERING, () -> Futures.detach(out.backlog(Lane.CONTROL).inTurn(this::send)));
        }
    }

    private CompletableFuture<Void> send() {
        List<Wire.Changed.Builder> batch = List.copyOf(waiting.values());
        waiting.clear();
        waitingBytes = 0;
        due = false;
        batch.forEach(changed ->
                out.send(Lane.CONTROL, Wire.OriginMessage.newBuilder().setChanged(changed)));
        return Futures.done();
    }

    private final class Watch implements Watcher {
        private final Wire.Watch wanted;

        Watch(Wire.Watch wanted) {
            this.wanted = wanted;
        }

        @Override
        public InodeId directory() {
            return new InodeId(wanted.getDirectory());
        }

        @Override
        public boolean isDeep() {
            return wanted.getDeep();
        }

        @Override
        public void changed(List<Notice> notices) {
            Wire.Changed.Builder gathered = waiting.get(this);
            if (gathered != null && gathered.getNoticesCount() == 0) {
                return;
            }
            if (waitingBytes > MAX_WAITING_BYTES) {
                missed();
                return;
            }
            gathered = gathered();
            for (Notice notice : notices) {
                Wire.Changed.Notice wire = WireNotices.encode(notice);
                if (gathered.getNoticesCount() == 0
                        || !gathered.getNotices(gathered.getNoticesCount() - 1).equals(wire)) {
                    gathered.addNotices(wire);
                    waitingBytes += wire.getSerializedSize();
                }
            }
        }

        @Override
        public void missed() {
            gathered().clearNotices();
        }

        private Wire.Changed.Builder gathered() {
            sendSoon();
            return waiting.computeIfAbsent(this, _ -> Wire.Changed.newBuilder().setWatch(wanted.getId()));
        }
    }
}
