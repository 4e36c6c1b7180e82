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
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** An origin's bucket, and its being a mirror: what its pod needs for them, and promoting it. */
final class Protection {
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
        if (wanted == null || status == null || wanted.promote() == MirrorSpec.Promotion.Never) {
            return;
        }
        boolean forced = wanted.promote() == MirrorSpec.Promotion.Forced;
        switch (status.state()) {
            case MirrorStatus.PRIMARY, MirrorStatus.FENCED -> Following.forgetOffer(pass.objects);
            case MirrorStatus.PROMOTING -> {
                if (forced) {
                    pass.attempt(() -> admin.promote(new PromotionRequest(true, true)));
                }
            }
            default ->
                pass.attempt(() -> {
                    admin.promote(new PromotionRequest(forced, true));
                    if (forced) {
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
