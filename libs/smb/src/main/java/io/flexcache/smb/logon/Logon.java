package io.flexcache.smb.logon;

import java.util.concurrent.CompletableFuture;

/** One client's way from its first token to its last. */
public interface Logon {
    /** Any thread may call it, once the step before has completed with {@link Step.More}. It completes on another thread. */
    CompletableFuture<Step> accept(byte[] token);
}
