package io.flexcache.nfs.v4;

import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.v4.state.Session;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A compound's place in its session, from SEQUENCE until its reply has been kept. */
final class Sequencing {
    private @Nullable Session session;
    private @Nullable CompletableFuture<Optional<byte[]>> reply;
    private byte @Nullable [] replay;
    private boolean mustCache;
    private boolean uncachedRetry;

    void begin(Session in, CompletableFuture<Optional<byte[]>> slotReply, boolean cache) {
        session = in;
        reply = slotReply;
        mustCache = cache;
    }

    /** Makes this compound a retransmission, which runs nothing. */
    void repeat(Optional<byte[]> kept) {
        replay = kept.orElse(null);
        uncachedRetry = kept.isEmpty();
    }

    @Nullable
    Session session() {
        return session;
    }

    boolean isReplay() {
        return replay != null;
    }

    boolean isUncachedRetry() {
        return uncachedRetry;
    }

    int replyLimit() {
        if (session == null) {
            return Transport.MAX_RECORD_BYTES;
        }
        return isBoundByCache()
                ? session.limits().cachedReplyBytes()
                : session.limits().replyBytes();
    }

    boolean isBoundByCache() {
        return session != null
                && mustCache
                && session.limits().cachedReplyBytes() < session.limits().replyBytes();
    }

    /** Keeps every reply that fits, asked to or not; a retransmission gets the kept one in place of its own. */
    void finish(XdrWriter out, int start) {
        if (replay != null) {
            out.rewind(start).fixed(replay);
        } else if (session != null && reply != null) {

            boolean fits = out.position() - start <= session.limits().cachedReplyBytes();
            reply.complete(fits ? Optional.of(out.copyFrom(start)) : Optional.empty());
        }
    }
}
