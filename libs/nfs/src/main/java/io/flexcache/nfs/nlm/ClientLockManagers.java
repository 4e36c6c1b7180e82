package io.flexcache.nfs.nlm;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.portmap.Callbacks;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Bytes;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/** Calls to the lock managers of clients: the results of their messages, and the news that an awaited lock is theirs. */
final class ClientLockManagers {
    /** Whether a client has taken a lock that it was told of. */
    enum Taken {
        YES,
        NO,
        PERHAPS
    }

    private record Awaited(InetAddress client, Bytes cookie) {}

    private final Callbacks callbacks;
    private final ExportedVolume volume;

    /** At most one for each waiter. */
    private final Map<Awaited, CompletableFuture<Integer>> results = new HashMap<>();

    ClientLockManagers(Callbacks callbacks, ExportedVolume volume) {
        this.callbacks = callbacks;
        this.volume = volume;
    }

    private CompletableFuture<Callbacks.Line> reach(InetAddress client) {
        return callbacks.reach(new Callbacks.Target(client, NlmProgram.NUMBER, NlmProgram.VERSION));
    }

    CompletableFuture<Boolean> isReachable(InetAddress client) {
        long started = System.nanoTime();
        return reach(client).handle((_, thrown) -> {
            if (thrown != null) {
                volume.observe("NLM_CALLBACK", started, Status.CB_PATH_DOWN);
            }
            return thrown == null;
        });
    }

    /** A client that misses it sends its message again. */
    void sendResult(InetAddress client, Procedure message, byte[] result) {
        var _ = reach(client).thenCompose(line -> line.call(message.resultNumber(), out -> out.fixed(result)));
    }

    CompletableFuture<Taken> tellGranted(Wish wish) {
        long started = System.nanoTime();
        return reach(wish.host().machine.address())
                .handle((line, _) -> Optional.ofNullable(line))
                .thenCompose(line -> line.isEmpty() ? completedFuture(Taken.NO) : tellGranted(line.get(), wish))
                .whenComplete((taken, _) ->
                        volume.observe("NLM_CALLBACK", started, taken == Taken.YES ? Status.OK : Status.CB_PATH_DOWN));
    }

    private CompletableFuture<Taken> tellGranted(Callbacks.Line line, Wish wish) {
        Bytes cookie = Bytes.of(
                XdrWriter.encode(out -> out.int64(ThreadLocalRandom.current().nextLong())));
        Consumer<XdrWriter> arguments =
                out -> wish.name().encode(out.bytes(cookie).bool(wish.lock().exclusive()));
        CompletableFuture<Integer> result;
        if (wish.byMessage()) {
            var awaited = new Awaited(wish.host().machine.address(), cookie);
            result = callbacks.limit(new CompletableFuture<>());
            results.put(awaited, result);
            var _ = result.whenComplete((_, _) -> results.remove(awaited));
            var _ = line.call(Procedure.GRANTED_MSG.number(), arguments);
        } else {
            result = line.call(Procedure.GRANTED.number(), arguments).thenApply(reply -> {
                reply.bytes(NlmProgram.MAX_COOKIE_BYTES);
                return reply.int32();
            });
        }
        return result.handle((code, thrown) -> {
            if (thrown != null) {
                return Taken.PERHAPS;
            }
            return code == LockResult.GRANTED.code() ? Taken.YES : Taken.NO;
        });
    }

    /** Hears a GRANTED_RES. */
    void answered(InetAddress client, Bytes cookie, int result) {
        Optional.ofNullable(results.get(new Awaited(client, cookie))).ifPresent(awaited -> awaited.complete(result));
    }
}
