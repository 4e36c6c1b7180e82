package io.flexcache.operator.reconcile;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.SnapshotSummary;
import io.flexcache.admin.text.Addresses;
import io.flexcache.crds.Names;
import io.flexcache.crds.OriginSpec;
import io.flexcache.crds.SourceSpec;
import io.flexcache.operator.apply.NodePod;
import io.flexcache.operator.desired.Attachment;
import io.flexcache.operator.resource.Node;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.status.Finding;
import io.flexcache.operator.status.Finding.Tone;
import java.util.List;

/** Where a new origin's content comes from, and what its status says of that and of its snapshots. */
final class OriginContent {
    private static final String FILLED = "Filled";
    private static final String VOLUME_ID = "volumeId";

    private OriginContent() {}

    /** A node answers only once it is filled, and its first answer gives the volume's id. */
    static boolean isFilling(Pass pass, OriginSpec spec) {
        return spec.source() != null && !pass.resource.state().has(VOLUME_ID);
    }

    /** What the pod needs of its source, which is nothing once it is filled. */
    static List<Attachment> attachments(Pass pass, OriginSpec spec) {
        SourceSpec source = spec.source();
        if (source == null || !isFilling(pass, spec)) {
            return List.of();
        }
        if (source.backup() != null) {
            return List.of(Attachment.sourceBackup(source.backup(), spec.bucket()));
        }
        String claim = source.claimName();
        if (claim != null) {
            if (pass.objects.at(PersistentVolumeClaim.class, claim).get() == null) {
                throw new Obstacle(
                        "SourceMissing",
                        "The claim \"%s\" of spec.source does not exist in this namespace.".formatted(claim));
            }
            return List.of(Attachment.sourceClaim(claim));
        }
        var origin = new Node(Role.ORIGIN, pass.node.namespace(), requireNonNull(source.origin()), "");
        Pod pod = NodePod.ready(pass.objects.client(), origin).orElse(null);
        if (pod == null) {
            throw new Obstacle(
                    "SourceMissing",
                    "The FlexCacheOrigin \"%s\" of spec.source does not exist in this namespace, or is not ready."
                            .formatted(origin.name()));
        }
        // An image that the spec names may be too old to take the scheme.
        String scheme = NodePod.speaksTls(pod) && spec.pod().image() == null ? "https://" : "";
        return List.of(Attachment.sourceSnapshot(
                origin,
                scheme + Addresses.format(pod.getStatus().getPodIP(), Names.ADMIN_PORT),
                requireNonNull(source.snapshot())));
    }

    /** Throws when the fill has just ended, so that nobody is told to mount a pod that is about to restart. */
    static void observe(Pass pass, OriginSpec spec, OriginStatus origin) {
        if (isFilling(pass, spec)) {
            pass.fields.put(VOLUME_ID, origin.volumeId());
            throw new Obstacle("Starting", "The volume is filled, and the pod restarts to let go of its source.");
        }
        reportFilling(pass, spec);
        SnapshotSummary snapshots = origin.snapshots();
        pass.fields.put("snapshots", snapshots.count()).put("snapshotBytes", snapshots.bytes());
        if (!spec.snapshotSchedule().isEmpty()) {
            String problem = snapshots.scheduleProblem();
            pass.findings.add(
                    problem == null
                            ? Finding.of(
                                    "SnapshotsOnSchedule",
                                    true,
                                    "OnSchedule",
                                    "No scheduled snapshot is overdue.",
                                    Tone.ROUTINE)
                            : Finding.of("SnapshotsOnSchedule", false, "SnapshotFailed", problem, Tone.WARNING));
        }
    }

    static void reportFilling(Pass pass, OriginSpec spec) {
        if (isFilling(pass, spec)) {
            pass.findings.add(Finding.of(
                    FILLED,
                    false,
                    "Filling",
                    "The origin serves once it has copied spec.source. For its progress: kubectl logs %s -n %s"
                            .formatted(pass.node.podName(), pass.node.namespace()),
                    Tone.NEWS));
        } else if (spec.source() != null) {
            pass.findings.add(Finding.of(
                    FILLED, true, FILLED, "The origin has its content, and no longer uses spec.source.", Tone.NEWS));
        }
    }
}
