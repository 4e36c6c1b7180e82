package io.flexcache.operator.status;

import io.flexcache.operator.resource.Node;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The condition Ready of one role's resources, as a metric. A node without a running pod is no target for Prometheus, so
 * only the operator can say that it is missing. Any thread may call it.
 */
public final class Readiness {
    private record Series(AtomicInteger value, Gauge gauge) {}

    private final MeterRegistry registry;
    private final Map<String, Series> byResource = new ConcurrentHashMap<>();

    public Readiness(MeterRegistry registry) {
        this.registry = registry;
    }

    public void record(Node node, boolean ready) {
        byResource.computeIfAbsent(node.peerName(), _ -> register(node)).value.set(ready ? 1 : 0);
    }

    private Series register(Node node) {
        var value = new AtomicInteger();
        return new Series(
                value,
                Gauge.builder("flexcache.operator.ready", value, AtomicInteger::get)
                        .description("Whether a resource's condition Ready is true")
                        .tag("role", node.role().toString())
                        .tag("resource", node.peerName())
                        .register(registry));
    }

    public void forget(Node node) {
        Series series = byResource.remove(node.peerName());
        if (series != null) {
            registry.remove(series.gauge);
        }
    }
}
