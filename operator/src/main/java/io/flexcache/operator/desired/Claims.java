package io.flexcache.operator.desired;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.PersistentVolume;
import io.fabric8.kubernetes.api.model.PersistentVolumeBuilder;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaimBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.flexcache.admin.text.Typed;
import io.flexcache.crds.ExportSpec;
import io.flexcache.crds.Names;
import io.flexcache.crds.NodeSpec;
import io.flexcache.crds.StorageSpec;
import io.flexcache.operator.resource.Node;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The claim that a node keeps its data in, and the volume and claim through which applications mount it. */
public final class Claims {
    /** On a data claim that was made empty: the uid of the resource that it was made for. */
    public static final String MADE_FOR_ANNOTATION = Names.GROUP + "/made-for";

    /** On a claim that is to be filled from the other replicas, until it has been: the volume that it replaces, or "". */
    public static final String REBUILDING_ANNOTATION = Names.GROUP + "/rebuilding";

    /** On an adopted claim: the class that the spec named then, which is no reason to move it. */
    public static final String ASKED_CLASS_ANNOTATION = Names.GROUP + "/asked-class";

    private Claims() {}

    /** A claim of its own and not a claim template, which could never grow. */
    public static PersistentVolumeClaim data(Node node, StorageSpec storage) {
        ObjectMeta metadata = node.metadata(node.dataClaimName(), Map.of(MADE_FOR_ANNOTATION, node.uid()));
        return claim(metadata, "ReadWriteOnce", new Quantity(storage.size()), storage.storageClassName(), null);
    }

    public static PersistentVolumeClaim adopting(Node node, PersistentVolume volume) {
        var spec = volume.getSpec();
        return claim(
                node.metadata(node.dataClaimName()),
                spec.getAccessModes().getFirst(),
                capacity(volume),
                requireNonNullElse(spec.getStorageClassName(), ""),
                volume.getMetadata().getName());
    }

    /** It names the ClusterIP, since the kubelet mounts from the host, where a Service's name may not resolve. */
    public static PersistentVolume export(Node node, NodeSpec spec, Quantity capacity, String clusterIp) {
        ObjectMeta metadata = node.metadata(node.exportVolumeName());
        metadata.setNamespace(null);
        return new PersistentVolumeBuilder()
                .withMetadata(metadata)
                .withNewSpec()
                .addToCapacity("storage", capacity)
                .withAccessModes("ReadWriteMany")
                .withPersistentVolumeReclaimPolicy("Retain")
                .withMountOptions(mountOptions(spec.export()))
                .withNewNfs()
                .withServer(clusterIp)
                .withPath(spec.export().junctionPath())
                .endNfs()
                .withNewClaimRef()
                .withNamespace(node.namespace())
                .withName(node.name())
                .endClaimRef()
                .endSpec()
                .build();
    }

    /** The spec's own, and what it leaves out of those that the export needs. */
    private static List<String> mountOptions(ExportSpec export) {
        List<String> options = new ArrayList<>(export.mountOptions());
        List<String> given = Typed.list(String.join(",", options));
        String flavor = export.security().getFirst();
        if (!flavor.equals("sys") && given.stream().noneMatch(option -> option.startsWith("sec="))) {
            options.add("sec=" + flavor);
        }
        if (export.requireTls() && given.stream().noneMatch(option -> option.startsWith("xprtsec="))) {
            options.add(export.tlsClientCaSecretName() == null ? "xprtsec=tls" : "xprtsec=mtls");
        }
        return options;
    }

    public static PersistentVolumeClaim consumer(Node node, PersistentVolume export) {
        return claim(node.metadata(node.name()), "ReadWriteMany", capacity(export), "", node.exportVolumeName());
    }

    private static Quantity capacity(PersistentVolume volume) {
        return requireNonNull(volume.getSpec().getCapacity().get("storage"));
    }

    private static PersistentVolumeClaim claim(
            ObjectMeta metadata, String mode, Quantity size, @Nullable String storageClass, @Nullable String volume) {
        return new PersistentVolumeClaimBuilder()
                .withMetadata(metadata)
                .withNewSpec()
                .withAccessModes(mode)
                .withStorageClassName(storageClass)
                .withVolumeName(volume)
                .withNewResources()
                .addToRequests("storage", size)
                .endResources()
                .endSpec()
                .build();
    }
}
