package io.flexcache.nfs.rpc;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.net.InetAddress;
import java.util.LinkedHashMap;
import java.util.Optional;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.zip.CRC32C;

/**
 * The duplicate request cache: a call that is sent again, even on a new connection or while the first still runs, gets
 * the first one's answer. It belongs to the event loop.
 */
public final class ReplyCache {
    static final int MAX_ENTRIES = 16_384;

    private static final int MAX_REPLY_BYTES = 2048;
    private static final int CHECKED_BYTES = 1024;

    /** Clients behind one address can share an xid, so the caller and the arguments count too. The port does not, nor the rest of the header, which Kerberos signs anew each time. */
    private record Key(InetAddress client, int xid, int procedure, long who, int machine, int length, long checksum) {}

    private final SequencedMap<Key, CompletableFuture<Optional<byte[]>>> replies = new LinkedHashMap<>();

    /** Runs the action unless it has run. It says whether its answer is to be kept, or running it again is harmless. */
    public CompletableFuture<?> once(Call call, Supplier<CompletableFuture<Boolean>> action) {
        var checksum = new CRC32C();
        checksum.update(call.firstArguments(CHECKED_BYTES));
        int machine =
                call.credential() instanceof Credential.Sys sys ? sys.machine().hashCode() : 0;
        var key = new Key(
                call.peer(),
                call.xid(),
                call.procedure(),
                call.credential().who(),
                machine,
                call.argumentBytes(),
                checksum.getValue());
        CompletableFuture<Optional<byte[]>> first = replies.get(key);
        if (first != null) {
            return first.thenCompose(reply -> reply.isPresent()
                    ? completedFuture(call.reply().fixed(reply.get())).thenRun(() -> {})
                    : once(call, action).thenRun(() -> {}));
        }
        var answer = new CompletableFuture<Optional<byte[]>>();
        replies.put(key, answer);
        if (replies.size() > MAX_ENTRIES) {
            replies.pollFirstEntry();
        }
        int start = call.reply().position();
        return Futures.attempt(action).whenComplete((keep, _) -> {
            if (Boolean.TRUE.equals(keep) && call.reply().position() - start <= MAX_REPLY_BYTES) {
                answer.complete(Optional.of(call.reply().copyFrom(start)));
            } else {
                replies.remove(key, answer);
                answer.complete(Optional.empty());
            }
        });
    }
}
