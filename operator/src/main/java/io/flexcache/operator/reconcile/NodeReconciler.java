package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Settings;
import io.flexcache.crds.NodeSpec;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.desired.Network;
import io.flexcache.operator.desired.NodeSettings;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.resource.Watched;
import io.flexcache.operator.status.Finding;
import io.flexcache.operator.status.Finding.Tone;
import io.flexcache.operator.status.Readiness;
import io.flexcache.operator.status.StatusWriter;
import io.flexcache.volume.UserError;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.DeleteControl;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** What reconciling an origin and a cache have in common. The framework never runs two passes over one resource at once. */
public abstract class NodeReconciler<R extends Watched, S extends NodeSpec> {
    private static final Logger LOG = Logger.getLogger(NodeReconciler.class.getName());

    /** Nodes never talk to Kubernetes, so they are asked. */
    private static final Duration POLL = Duration.ofSeconds(5);

    private static final Duration POLL_WHILE_CHANGING = Duration.ofSeconds(1);
    private static final Set<String> CHANGING = Set.of(
            "Starting",
            "OriginNotReady",
            "NotYetConnected",
            "Draining",
            "Growing",
            "Scaling",
            "Moving",
            "Restarting",
            "Rebuilding",
            "NoLeader");
    /** A status that has not moved for this long is waiting for somebody, and is not about to change. */
    private static final Duration STUCK = Duration.ofMinutes(1);

    private final Class<S> specType;
    private final Counter passes;
    private final Readiness readiness;

    NodeReconciler(Class<S> specType, Role role, MeterRegistry registry) {
        this.specType = specType;
        readiness = new Readiness(registry);
        passes = Counter.builder("flexcache.operator.reconciles")
                .tag("role", role.toString())
                .register(registry);
    }

    abstract Duties<S> duties();

    public final UpdateControl<R> reconcile(R resource, Context<R> context) {
        return UpdateControl.<R>noUpdate()
                .rescheduleAfter(guarded(resource, context, this::run).orElse(POLL));
    }

    public final DeleteControl cleanup(R resource, Context<R> context) {
        return guarded(resource, context, pass -> Teardown.finishes(pass) ? Optional.empty() : run(pass))
                .map(delay -> DeleteControl.noFinalizerRemoval().rescheduleAfter(delay))
                .orElseGet(() -> {
                    readiness.forget(resource.node());
                    return DeleteControl.defaultDelete();
                });
    }

    /** Gives the time until the next pass, or nothing when the resource may go. */
    private Optional<Duration> guarded(R resource, Context<R> context, Function<Pass, Optional<Duration>> work) {
        try {
            return work.apply(new Pass(resource, new OwnedObjects(resource.node(), context)));
        } catch (KubernetesClientException e) {
            boolean behind = e.getCode() == 409 || e.getCode() == 404;
            LOG.log(
                    behind ? Level.FINE : Level.WARNING,
                    () -> "Will retry %s: %s".formatted(resource.node().peerName(), e.getMessage()));
            return Optional.of(behind ? POLL_WHILE_CHANGING : POLL);
        } finally {
            passes.increment();
        }
    }

    private Optional<Duration> run(Pass pass) {
        Optional<S> spec = pass.attemptFor(() -> checked(pass.resource.spec(specType)));
        Optional<Settings> settings =
                spec.flatMap(readable -> pass.attemptFor(() -> checkedSettings(pass.node, readable)));
        if (spec.isPresent() && (settings.isPresent() || pass.hasPods())) {
            converge(pass, spec.get(), settings.orElse(null));
        } else {
            pass.findings.add(
                    Finding.failing(Finding.READY, pass.firstObstacle().orElseThrow()));
            if (pass.resource.isMarkedForDeletion()) {
                pass.findings.add(Verdict.withoutSpec(pass).finding());
            }
        }
        readiness.record(pass.node, pass.findings.getFirst().holds());
        StatusWriter.write(pass.objects.client(), pass.resource, pass.findings, pass.fields, pass.news);
        return Optional.of(isChanging(pass) ? POLL_WHILE_CHANGING : POLL);
    }

    private static boolean isChanging(Pass pass) {
        List<String> reasons = pass.findings.stream().map(Finding::reason).toList();
        Instant written = Instant.parse(pass.resource.state().path("updatedAt").asText());
        return reasons.contains(Finding.STOPPING)
                || (reasons.stream().anyMatch(CHANGING::contains)
                        && written.plus(STUCK).isAfter(Instant.now()));
    }

    /** The definitions refuse these, but they may have been installed without their rules. */
    private S checked(S spec) {
        if (!Set.of(1, 3, 5).contains(spec.replicas())) {
            throw new Obstacle("InvalidSetting", "spec.replicas must be 1, 3 or 5.");
        }
        if (spec.replicas() > 1 && spec.constituents() > 1) {
            throw new Obstacle("InvalidSetting", "Give several replicas or several constituents, but not both.");
        }
        return spec;
    }

    private Settings checkedSettings(Node node, S spec) {
        try {
            return NodeSettings.named(node, NodeSettings.of(spec));
        } catch (UserError e) {
            throw new Obstacle("InvalidSetting", "No setting is applied: %s.".formatted(e.getMessage()));
        }
    }

    private void converge(Pass pass, S spec, @Nullable Settings settings) {
        boolean deleted = pass.resource.isMarkedForDeletion();
        List<Pod> consumers = deleted ? pass.consumerClaim.consumers() : List.of();
        Optional<Secret> token = pass.attemptFor(() -> NodePod.ensureToken(pass.objects));
        Optional<Service> service = pass.attemptFor(() -> pass.consumerClaim.ensureService(spec));
        service.ifPresent(found -> pass.fields.put("smbPath", spec.smb().enabled() ? Network.smbPath(found) : null));
        Optional<String> clusterIp = service.map(found -> found.getSpec().getClusterIP());
        clusterIp.ifPresent(address -> pass.fields.put("clusterIP", address));
        pass.attempt(() -> ensurePolicy(pass, spec));
        var nodes = new Constituents<>(pass, spec, duties(), settings, token.orElse(null));
        nodes.converge(deleted && consumers.isEmpty());
        Optional<Obstacle> notReady = nodes.notReady();
        if (notReady.isEmpty() && !deleted) {
            // Only now, so that no application is started against a server that may never come.
            notReady = pass.failureOf(() -> pass.consumerClaim.ensureClaim(
                    spec, clusterIp.orElseThrow(() -> pass.firstObstacle().orElseThrow())));
        }

        pass.findings.addFirst(pass.firstObstacle()
                .or(nodes::progress)
                .map(obstacle -> Finding.failing("Applied", obstacle))
                .orElse(Finding.of("Applied", true, "InSync", "The objects are as the spec asks.", Tone.ROUTINE)));
        pass.findings.addFirst(notReady.or(nodes::restart)
                .map(obstacle -> Finding.failing(Finding.READY, obstacle))
                .orElse(Finding.of(
                        Finding.READY,
                        true,
                        "Serving",
                        "Mount the claim \"%s\".".formatted(pass.node.name()),
                        Tone.NEWS)));
        if (deleted) {
            Verdict last = pass.resource.mayDiscardData() || consumers.isEmpty()
                    ? nodes.verdict()
                    : Verdict.inUse(consumers.stream()
                            .map(pod -> pod.getMetadata().getName())
                            .sorted()
                            .toList());
            pass.findings.add(last.finding());
        }
    }

    private static void ensurePolicy(Pass pass, NodeSpec spec) {
        if (spec.networkPolicy().enabled()) {
            pass.objects.ensure(NetworkPolicy.class, Network.policy(pass.node, spec));
        } else {
            pass.objects.cached(NetworkPolicy.class, pass.node.objectName()).ifPresent(pass.objects::delete);
        }
    }
}
