package io.flexcache.origin.admin;

import static java.util.Objects.requireNonNull;

import io.flexcache.admin.api.Quota;
import io.flexcache.admin.api.QuotaUsage;
import io.flexcache.node.metrics.Recent;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Up to five series for each quota, so the bound on rules bounds them too. Any thread may call it. */
public final class QuotaMetrics {
    private final MeterRegistry registry;
    private final Recent<Map<Quota, QuotaUsage>> usages;
    private final Map<Quota, List<Gauge>> series = new HashMap<>();

    public QuotaMetrics(MeterRegistry registry, Supplier<CompletableFuture<List<QuotaUsage>>> usages) {
        this.registry = registry;
        this.usages = new Recent<>(() -> usages.get()
                .thenApply(all -> all.stream().collect(Collectors.toMap(QuotaUsage::quota, usage -> usage))));
    }

    /** Publishes these rules, and no others. */
    public synchronized void follow(List<Quota> rules) {
        for (Quota known : List.copyOf(series.keySet())) {
            if (!rules.contains(known)) {
                requireNonNull(series.remove(known)).forEach(registry::remove);
            }
        }
        rules.forEach(rule -> series.computeIfAbsent(rule, this::publish));
        usages.forget();
    }

    private List<Gauge> publish(Quota rule) {
        List<Gauge> gauges = new ArrayList<>(List.of(
                gauge(
                        rule,
                        "used.bytes",
                        "Data that counts against the quota",
                        () -> counted(rule, QuotaUsage::usedBytes)),
                gauge(
                        rule,
                        "used.files",
                        "Files that count against the quota",
                        () -> counted(rule, QuotaUsage::usedFiles)),
                gauge(
                        rule,
                        "reached",
                        "1 while used up, or within a minute of refusing a change",
                        () -> counted(rule, usage -> usage.state() == QuotaUsage.State.REACHED ? 1 : 0))));
        Optional.ofNullable(rule.bytes())
                .ifPresent(most -> gauges.add(gauge(rule, "limit.bytes", "The most data", () -> most)));
        Optional.ofNullable(rule.files())
                .ifPresent(most -> gauges.add(gauge(rule, "limit.files", "The most files", () -> most)));
        return gauges;
    }

    /** NaN until the origin has finished counting. */
    private double counted(Quota rule, ToDoubleFunction<QuotaUsage> figure) {
        return usages.get()
                .map(all -> all.get(rule))
                .filter(usage -> usage.state() != QuotaUsage.State.COUNTING)
                .map(figure::applyAsDouble)
                .orElse(Double.NaN);
    }

    private Gauge gauge(Quota rule, String name, String description, Supplier<Number> value) {
        return Gauge.builder("flexcache.quota." + name, value)
                .description(description)
                .tags("kind", rule.kind().toString(), "subject", rule.target())
                .register(registry);
    }
}
