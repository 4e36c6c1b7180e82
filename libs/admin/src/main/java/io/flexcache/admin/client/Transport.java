package io.flexcache.admin.client;

import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Carries one request to one node, with its token. Any thread may call it. */
public interface Transport {
    record Reply(int status, String body) {}

    /** Sends a POST if there is a body, else a GET. */
    Reply send(String path, @Nullable String body, Duration timeout) throws IOException, InterruptedException;

    /** The node as a message should name it. */
    String describe();
}
