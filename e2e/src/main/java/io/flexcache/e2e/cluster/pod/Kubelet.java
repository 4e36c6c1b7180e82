package io.flexcache.e2e.cluster.pod;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.e2e.cluster.api.ApiKind;
import io.flexcache.e2e.cluster.api.ApiServer;
import io.flexcache.e2e.cluster.api.Json;
import io.flexcache.e2e.cluster.api.ObjectStore;
import io.flexcache.e2e.node.Waiting;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Runs each pod on a thread of its own. */
public final class Kubelet implements Runnable, AutoCloseable {
    /** What every pod needs of the cluster. Images can be added at any time. */
    public record Host(
            ObjectStore store,
            ApiServer api,
            Path folder,
            Path hostsFile,
            Supplier<String> addresses,
            Map<String, Image> images) {}

    private final Host host;
    private final Map<String, Thread> threads = new HashMap<>();
    private final AtomicBoolean closing = new AtomicBoolean();

    public Kubelet(Host host) {
        this.host = host;
    }

    @Override
    public void run() {
        List<ObjectNode> pods = host.store().list(ApiKind.POD);
        threads.keySet().retainAll(pods.stream().map(Json::uid).collect(Collectors.toSet()));
        pods.forEach(pod ->
                threads.computeIfAbsent(Json.uid(pod), _ -> Thread.startVirtualThread(new PodRun(host, pod, closing))));
    }

    @Override
    public void close() {
        closing.set(true);
        Waiting.until(
                Duration.ofMinutes(1),
                () -> threads.values().stream().noneMatch(Thread::isAlive),
                () -> "a pod did not stop");
    }
}
