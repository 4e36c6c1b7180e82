package io.flexcache.operator.desired;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodSpecBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpecBuilder;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.ProbeBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.api.model.ResourceRequirementsBuilder;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.VolumeMountBuilder;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.apps.StatefulSetBuilder;
import io.flexcache.crds.Names;
import io.flexcache.crds.PodOptions;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One pod's StatefulSet. What can change live is not in it, but in the ConfigMap, so that only a change that needs a
 * restart causes one.
 *
 * @param arguments the role's own flags
 * @param offerSecret null at an origin
 */
public record Workload(
        Node node,
        PodOptions options,
        String image,
        List<String> arguments,
        @Nullable String offerSecret,
        List<Attachment> attachments) {
    /** On the pod template; a pod that has another value is of an older template. */
    public static final String TEMPLATE_ANNOTATION = Names.GROUP + "/template";

    /** On a pod whose node is known to speak TLS, so that nobody on the way can talk the operator out of it. */
    public static final String TLS_ANNOTATION = Names.GROUP + "/admin-tls";

    private static final String DATA = "/var/lib/flexcache";
    private static final String SETTINGS = "/etc/flexcache/settings";
    private static final String TOKEN = "/etc/flexcache/token";
    private static final String OFFER = "/etc/flexcache/offer";
    private static final long USER = 65532;
    private static final Quantity DEFAULT_MEMORY_LIMIT = new Quantity("2Gi");
    private static final int HEAP_PERCENT = 40;
    private static final int DIRECT_PERCENT = 25;

    /** Recovery is given an hour, as killing a node that replays its log only makes it start over. */
    private static final int STARTUP_SECONDS = 3600;

    private static final int FILLING_SECONDS = 30 * 24 * 3600;

    private static final long DEFAULT_GRACE_SECONDS = 120;
    /** The part of the grace period that is left for closing the disk. */
    private static final long EXIT_SECONDS = 10;

    public Workload(Node node, PodOptions options, String image, List<String> arguments, @Nullable String offerSecret) {
        this(node, options, image, arguments, offerSecret, List.of());
    }

    public Workload with(List<Attachment> more) {
        return new Workload(
                node,
                options,
                image,
                arguments,
                offerSecret,
                Stream.concat(attachments.stream(), more.stream()).toList());
    }

    /** Clients reclaim their locks only when a restart is announced under the address that they mount. */
    public Workload withPortmap(String clusterIp) {
        return withArguments(List.of("--portmap=" + onPod(Names.POD_PORTMAP_PORT), "--mounted-as=" + clusterIp));
    }

    public Workload withSmb() {
        return withArguments(List.of("--smb=" + onPod(Names.POD_SMB_PORT)));
    }

    /** The same for another replica of the node. */
    public Workload at(Node place, PodOptions placed) {
        return new Workload(place, placed, image, arguments, offerSecret, attachments);
    }

    public Workload asReplica() {
        return withArguments(List.of(
                        "--replica=" + node.podName(),
                        "--replicas-file=" + SETTINGS + "/" + Mounts.REPLICAS_KEY,
                        "--replica-listen=" + onPod(Names.REPLICA_PORT)))
                .with(List.of(Attachment.replicaSecret(node)));
    }

    public static boolean isReplica(PodSpec pod) {
        return pod.getVolumes().stream().anyMatch(volume -> volume.getName().equals(Attachment.REPLICAS));
    }

    private boolean isReplica() {
        return attachments.contains(Attachment.replicaSecret(node));
    }

    private Workload withArguments(List<String> more) {
        return new Workload(
                node,
                options,
                image,
                Stream.concat(arguments.stream(), more.stream()).toList(),
                offerSecret,
                attachments);
    }

    public StatefulSet statefulSet() {
        var labels = new TreeMap<>(options.labels());
        labels.putAll(node.labels());
        PodTemplateSpec template = new PodTemplateSpecBuilder()
                .withNewMetadata()
                .withLabels(labels)
                .withAnnotations(new TreeMap<>(options.annotations()))
                .endMetadata()
                .withSpec(podSpec())
                .build();
        if (options.image() == null) {
            template.getMetadata().getAnnotations().put(TLS_ANNOTATION, "true");
        }
        template.getMetadata().getAnnotations().put(TEMPLATE_ANNOTATION, Fingerprint.of(template));
        return new StatefulSetBuilder()
                .withMetadata(node.metadata(node.setName()))
                .withNewSpec()
                .withReplicas(1)
                .withServiceName(node.objectName())
                .withNewSelector()
                .withMatchLabels(node.placeSelector())
                .endSelector()
                .withTemplate(template)
                .endSpec()
                .build();
    }

    private PodSpec podSpec() {
        var pod = new PodSpecBuilder()
                .withAutomountServiceAccountToken(false)
                .withEnableServiceLinks(false)
                .withTerminationGracePeriodSeconds(graceSeconds())
                .withNodeSelector(options.nodeSelector())
                .withTolerations(options.tolerations())
                // The first constituent need not restart for the others, since their rule keeps it away too.
                .withAffinity(
                        isReplica() || node.constituent() > 0
                                ? Spread.apart(node, options.affinity())
                                : options.affinity())
                .withPriorityClassName(options.priorityClassName())
                .withImagePullSecrets(options.imagePullSecrets())
                .withNewSecurityContext()
                .withRunAsNonRoot(true)
                .withRunAsUser(USER)
                .withRunAsGroup(USER)
                .withFsGroup(USER)
                .withFsGroupChangePolicy("OnRootMismatch")
                .withNewSeccompProfile()
                .withType("RuntimeDefault")
                .endSeccompProfile()
                .endSecurityContext()
                .withContainers(container())
                .addToVolumes(
                        new VolumeBuilder()
                                .withName("data")
                                .withNewPersistentVolumeClaim(node.dataClaimName(), null)
                                .build(),
                        new VolumeBuilder()
                                .withName("tmp")
                                .withNewEmptyDir()
                                .endEmptyDir()
                                .build(),
                        new VolumeBuilder()
                                .withName("settings")
                                .withNewConfigMap()
                                .withName(node.constituentName())
                                .endConfigMap()
                                .build(),
                        new VolumeBuilder()
                                .withName("token")
                                .withNewSecret()
                                .withSecretName(node.objectName())
                                .endSecret()
                                .build());
        if (offerSecret != null) {
            // Optional, since an enrolled cache has no more use for it.
            pod.addNewVolume()
                    .withName("offer")
                    .withNewSecret()
                    .withSecretName(offerSecret)
                    .withOptional(true)
                    .endSecret()
                    .endVolume();
        }
        attachments.forEach(attachment -> pod.addToVolumes(attachment.volume()));
        return pod.build();
    }

    private Container container() {
        ResourceRequirements resources = resources();
        var container = new ContainerBuilder()
                .withName("node")
                .withImage(requireNonNullElse(options.image(), image))
                .withArgs(
                        node.role().toString(),
                        "--data=" + DATA + "/node",
                        "--size=$(FLEXCACHE_SIZE)",
                        "--nfs=" + onPod(Names.NFS_PORT),
                        "--admin=" + onPod(Names.ADMIN_PORT),
                        "--settings-file=" + SETTINGS + "/" + Mounts.SETTINGS_KEY,
                        "--token-file=" + TOKEN + "/" + Names.TOKEN_KEY,
                        "--log-format=json")
                .addAllToArgs(arguments)
                .addNewEnv()
                .withName("FLEXCACHE_SIZE")
                .withNewValueFrom()
                .withNewConfigMapKeyRef(Mounts.SIZE_KEY, node.constituentName(), null)
                .endValueFrom()
                .endEnv()
                // Variables and not flags, which an older image would refuse.
                .addToEnv(
                        new EnvVar("FLEXCACHE_STOP_TIMEOUT", (graceSeconds() - EXIT_SECONDS) + "s", null),
                        new EnvVar("FLEXCACHE_AWAIT_CLIENTS", "true", null))
                .addNewEnv()
                .withName("POD_IP")
                .withNewValueFrom()
                .withNewFieldRef("v1", "status.podIP")
                .endValueFrom()
                .endEnv()
                .addNewEnv()
                .withName("JAVA_OPTS")
                .withValue(memoryOptions(resources))
                .endEnv()
                .addNewEnv()
                .withName("MALLOC_ARENA_MAX")
                .withValue("2")
                .endEnv()
                .addNewPort()
                .withName("nfs")
                .withContainerPort(Names.NFS_PORT)
                .endPort()
                .addNewPort()
                .withName("admin")
                .withContainerPort(Names.ADMIN_PORT)
                .endPort()
                .withResources(resources)
                // A replica is not ready while it is rebuilt, which may take hours, and is ready again soon after a
                // failover.
                .withStartupProbe(probe(
                        isReplica() ? "live" : "ready",
                        1,
                        attachments.stream().anyMatch(Attachment::delaysStart) ? FILLING_SECONDS : STARTUP_SECONDS))
                .withReadinessProbe(isReplica() ? probe("ready", 2, 5) : probe("ready", 10, 6))
                .withLivenessProbe(probe("live", 10, 6))
                .withTerminationMessagePolicy("FallbackToLogsOnError")
                .withNewSecurityContext()
                .withAllowPrivilegeEscalation(false)
                .withReadOnlyRootFilesystem(true)
                .withNewCapabilities()
                .withDrop("ALL")
                .endCapabilities()
                .endSecurityContext()
                .addToVolumeMounts(
                        mount("data", DATA), mount("tmp", "/tmp"), mount("settings", SETTINGS), mount("token", TOKEN));
        if (offerSecret == null) {
            container
                    .addToArgs("--peering=" + onPod(Names.PEERING_PORT))
                    .addNewPort()
                    .withName("peering")
                    .withContainerPort(Names.PEERING_PORT)
                    .endPort();
        } else {
            container
                    .addToArgs("--offer-file=" + OFFER + "/" + Names.offerKey(node.constituent()))
                    .addToVolumeMounts(mount("offer", OFFER));
        }
        attachments.forEach(
                attachment -> container.addAllToArgs(attachment.arguments()).addToVolumeMounts(attachment.mount()));
        return container.build();
    }

    private long graceSeconds() {
        return requireNonNullElse(options.terminationGracePeriodSeconds(), DEFAULT_GRACE_SECONDS);
    }

    private static String onPod(int port) {
        return "[$(POD_IP)]:" + port;
    }

    private static VolumeMount mount(String name, String path) {
        return new VolumeMountBuilder().withName(name).withMountPath(path).build();
    }

    private static Probe probe(String check, int periodSeconds, int failures) {
        return new ProbeBuilder()
                .withNewHttpGet()
                .withPath("/q/health/" + check)
                .withPort(new IntOrString("admin"))
                .endHttpGet()
                .withPeriodSeconds(periodSeconds)
                .withTimeoutSeconds(5)
                .withFailureThreshold(failures)
                .build();
    }

    private ResourceRequirements resources() {
        if (options.resources() != null) {
            options.resources().getLimits().forEach((name, amount) -> check("limits." + name, amount));
            options.resources().getRequests().forEach((name, amount) -> check("requests." + name, amount));
        }
        return requireNonNullElse(
                options.resources(),
                new ResourceRequirementsBuilder()
                        .addToRequests("cpu", new Quantity("250m"))
                        .addToRequests("memory", new Quantity("1Gi"))
                        .addToLimits("memory", DEFAULT_MEMORY_LIMIT)
                        .build());
    }

    /** The CRD refuses these, but a resource may be older than that rule. */
    private static void check(String field, Quantity amount) {
        try {
            var _ = amount.getNumericalAmount();
        } catch (IllegalArgumentException | ArithmeticException _) {
            throw new Obstacle(
                    "InvalidSetting",
                    "spec.pod.resources.%s cannot be \"%s\"; give a quantity like 500m or 2Gi."
                            .formatted(field, amount));
        }
    }

    /** The rest of the limit is for the index, threads and the JVM itself. */
    private static String memoryOptions(ResourceRequirements resources) {
        long mebibytes = resources
                        .getLimits()
                        .getOrDefault("memory", DEFAULT_MEMORY_LIMIT)
                        .getNumericalAmount()
                        .longValue()
                >> 20;
        return "-Xmx%dm -XX:MaxDirectMemorySize=%dm"
                .formatted(mebibytes * HEAP_PERCENT / 100, mebibytes * DIRECT_PERCENT / 100);
    }
}
