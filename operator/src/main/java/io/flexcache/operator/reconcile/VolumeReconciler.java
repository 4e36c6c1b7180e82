package io.flexcache.operator.reconcile;

import io.flexcache.admin.api.Role;
import io.flexcache.crds.VolumeSpec;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.resource.WatchedVolume;
import io.javaoperatorsdk.operator.api.reconciler.Cleaner;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;

/** Reconciles a FlexCacheVolume. */
@ControllerConfiguration(name = "volumes")
public final class VolumeReconciler extends NodeReconciler<WatchedVolume, VolumeSpec>
        implements Reconciler<WatchedVolume>, Cleaner<WatchedVolume> {
    private final CacheDuties duties;

    public VolumeReconciler(String image, MeterRegistry registry) {
        super(VolumeSpec.class, Role.CACHE, registry);
        duties = new CacheDuties(image);
    }

    @Override
    public List<EventSource<?, WatchedVolume>> prepareEventSources(EventSourceContext<WatchedVolume> context) {
        return OwnedObjects.watches(Role.CACHE, WatchedVolume.class, context);
    }

    @Override
    Duties<VolumeSpec> duties() {
        return duties;
    }
}
