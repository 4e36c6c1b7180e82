package io.flexcache.smb.call;

import io.flexcache.volume.Caller;
import java.net.InetAddress;
import java.util.concurrent.CompletableFuture;

/** The node's limits on rates, which all its protocols share. Any thread may call it, and complete its futures. */
public interface Limits {
    /** Completes in the host's turn. */
    CompletableFuture<Void> operation(InetAddress host);

    /** Completes in the user's turn to move so many bytes. */
    CompletableFuture<Void> transfer(Caller caller, int bytes);

    /** Gives back what a transfer did not move. */
    void refund(int bytes);
}
