package io.flexcache.node.metrics;

import io.flexcache.volume.loop.Delays;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;

/** Publishes what the limits on rates hold back. */
public final class QosMetrics {
    private QosMetrics() {}

    /** The registry holds {@code delays} weakly, so the limit's owner must keep it. */
    public static void publish(MeterRegistry registry, String limit, Delays delays) {
        Gauge.builder("flexcache.qos.limit.per.second", delays, Delays::limitPerSecond)
                .description("Operations or bytes allowed each second; 0 is no limit")
                .tag("limit", limit)
                .register(registry);
        Gauge.builder("flexcache.qos.waiting.requests", delays, Delays::waiting)
                .description("Requests that wait for the limit")
                .tag("limit", limit)
                .register(registry);
        FunctionCounter.builder("flexcache.qos.delayed.requests", delays, Delays::delayed)
                .description("Requests that had to wait for the limit")
                .tag("limit", limit)
                .register(registry);
        FunctionCounter.builder("flexcache.qos.delay.seconds", delays, Delays::seconds)
                .description("Time that requests have waited for the limit, all together")
                .tag("limit", limit)
                .register(registry);
    }
}
