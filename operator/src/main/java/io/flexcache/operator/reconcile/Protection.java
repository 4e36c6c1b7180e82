package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.Secret;
import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.PromotionRequest;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.crds.MirrorSpec;
import io.flexcache.crds.OriginSpec;
import io.flexcache.operator.desired.Attachment;
import io.flexcache.operator.peering.Following;
import io.flexcache.operator.resource.Obstacle;
import io.flexcache.operator.status.Finding.Tone;
import io.flexcache.operator.status.ProtectionReport;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** An origin's bucket, and its being a mirror: what its pod needs for them, and promoting it. */
final class Protection {
    private static final String PROMOTED = "promoted";

    /** Each try holds up the caches of the origin that it asks. */
    private static final Duration AFTER_REFUSAL = Duration.ofMinutes(5);

    private Protection() {}

    static List<Attachment> attachments(Pass pass, OriginSpec spec) {
        List<Attachment> attachments = new ArrayList<>();
        String keys = spec.bucket() == null ? null : spec.bucket().secretName();
        if (keys != null) {
            if (pass.objects.at(Secret.class, keys).get() == null) {
                throw new Obstacle(
                        "KeyMissing",
                        "The Secret \"%s\" of spec.bucket.secretName does not exist in this namespace."
                                .formatted(keys));
            }
            attachments.add(Attachment.bucketKeys(keys));
        }
        MirrorSpec mirror = spec.mirror();
        if (mirror == null) {
            Following.forgetOffer(pass.objects);
            return attachments;
        }
        var following = new Following(pass.objects, mirror);
        if (pass.recordedId().isPresent()) {
            // A mirror must run, and be promoted, while its origin is gone.
            pass.attempt(() -> following.ensureOffer(true));
        } else {
            following.ensureOffer(false);
        }
        attachments.add(Attachment.mirrorOffer(following.secretName(), mirror.address()));
        return attachments;
    }

    /** Caches dial a mirror once it is promoted, so one that has an address for other clusters gives that. */
    static String advertised(Pass pass, OriginSpec spec) {
        return Optional.ofNullable(spec.peering().advertisedAddress())
                .filter(_ -> spec.mirror() != null)
                .orElse(pass.node.peeringAddress());
    }

    static void observe(Pass pass, OriginSpec spec, AdminClient admin, OriginStatus origin) {
        pass.findings.addAll(ProtectionReport.findings(origin));
        pass.fields.setAll(ProtectionReport.figures(origin));
        MirrorSpec wanted = spec.mirror();
        MirrorStatus status = origin.mirror();
        if (wanted == null || wanted.promote() == MirrorSpec.Promotion.Never) {
            pass.fields.putNull(PROMOTED);
        } else if (status != null) {
            promote(pass, wanted.promote(), admin, status);
        }
    }

    private static void promote(Pass pass, MirrorSpec.Promotion how, AdminClient admin, MirrorStatus status) {
        boolean forced = how == MirrorSpec.Promotion.Forced;
        if (status.state().equals(MirrorStatus.PRIMARY) || status.state().equals(MirrorStatus.FENCED)) {
            Following.forgetOffer(pass.objects);
            pass.fields.put(PROMOTED, how.name());
            return;
        }
        boolean done = pass.resource.state().path(PROMOTED).asText().equals(how.name());
        boolean begun = status.state().equals(MirrorStatus.PROMOTING);
        boolean resting = status.refusedAt() != null
                && status.refusedAt().plus(AFTER_REFUSAL).isAfter(Instant.now());
        if (!done && (forced || !(begun || resting))) {
            pass.attempt(() -> {
                admin.promote(new PromotionRequest(forced, true));
                if (forced && !begun) {
                    pass.event(Tone.WARNING, "PromotionForced", status.lossOfForcing());
                }
            });
        }
    }

    /** For a resource that is going. */
    static void leave(Pass pass, OriginSpec spec) {
        if (spec.mirror() != null) {
            var _ = pass.failureOf(new Following(pass.objects, spec.mirror())::leave);
        }
    }
}
