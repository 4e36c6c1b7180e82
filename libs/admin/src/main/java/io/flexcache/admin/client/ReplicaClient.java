package io.flexcache.admin.client;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.api.Forcing;
import io.flexcache.admin.api.ReplicaRequest;
import io.flexcache.admin.api.ReplicaStatus;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A node's replicas as blocking calls, which fail with a {@code UserError}. Any replica takes them, from any thread. */
public final class ReplicaClient {
    private static final String PATH = "/v1/replicas";
    private static final Duration CHANGE = Duration.ofSeconds(90);

    private final Calls calls;
    private final Duration timeout;

    ReplicaClient(Calls calls, Duration timeout) {
        this.calls = calls;
        this.timeout = timeout;
    }

    /** The replica answers by itself, so this works without a leader. */
    public ReplicaStatus status() {
        return calls.call(PATH, null, timeout, ReplicaStatus.class);
    }

    /** Has the leader give way to this replica, or with null to any that is in step. It returns as that begins. */
    public void handOver(@Nullable String name) {
        calls.call(PATH + "/hand-over", new ReplicaRequest(name, false), timeout, JsonNode.class);
    }

    /** Takes its vote away and fences it. The leader is refused, and so is one that a majority still needs. */
    public void remove(String name) {
        calls.call(PATH + "/remove", new ReplicaRequest(name, false), CHANGE, JsonNode.class);
    }

    /** Makes the replica that answers the only member. Unless it is confirmed, it only says what would come of it. */
    public Forcing force(boolean confirmed) {
        return calls.call(PATH + "/force", new ReplicaRequest(null, confirmed), CHANGE, Forcing.class);
    }
}
