package io.flexcache.nfs.rpc;

import io.flexcache.volume.Bytes;
import io.netty.buffer.ByteBuf;
import java.net.InetAddress;
import java.util.concurrent.CompletableFuture;

/** What is to become of a call, once its credential has been looked at. */
public sealed interface Verdict {
    // RFC 5531 section 9, auth_stat
    Verdict BAD_CREDENTIAL = new Deny(1);
    Verdict TOO_WEAK = new Deny(5);
    Verdict UNKNOWN_CONTEXT = new Deny(13);
    Verdict SPENT_CONTEXT = new Deny(14);

    Verdict DROP = new Drop();

    /** It goes to its program. The record is at its arguments, and ends with them. */
    record Pass(Credential credential, Envelope envelope) implements Verdict {}

    /** Its caller is known, but its arguments are not as they were sent. */
    record Garbled(Envelope envelope) implements Verdict {}

    record Deny(int status) implements Verdict {}

    /** It is about a credential, and no program sees it. The future may complete on any thread. */
    record Answer(CompletableFuture<Results> results) implements Verdict {}

    /** It gets no reply. */
    record Drop() implements Verdict {}

    record Results(Envelope envelope, Bytes encoded) {}

    /** Judges the calls of one flavour of credential. It runs on their network threads, outside the loop. */
    interface Judge {
        Judge NONE = (_, _, _) -> TOO_WEAK;

        Verdict judge(CallHeader header, ByteBuf record, InetAddress client);
    }
}
