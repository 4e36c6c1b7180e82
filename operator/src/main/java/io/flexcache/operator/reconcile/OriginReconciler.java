package io.flexcache.operator.reconcile;

import io.flexcache.admin.api.Role;
import io.flexcache.crds.OriginSpec;
import io.flexcache.operator.apply.OwnedObjects;
import io.flexcache.operator.resource.WatchedOrigin;
import io.javaoperatorsdk.operator.api.reconciler.Cleaner;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;

/** Reconciles a FlexCacheOrigin. */
@ControllerConfiguration(name = "origins")
public final class OriginReconciler extends NodeReconciler<WatchedOrigin, OriginSpec>
        implements Reconciler<WatchedOrigin>, Cleaner<WatchedOrigin> {
    private final OriginDuties duties;

    public OriginReconciler(String image, MeterRegistry registry) {
        super(OriginSpec.class, Role.ORIGIN, registry);
        duties = new OriginDuties(image);
    }

    @Override
    public List<EventSource<?, WatchedOrigin>> prepareEventSources(EventSourceContext<WatchedOrigin> context) {
        return OwnedObjects.watches(Role.ORIGIN, WatchedOrigin.class, context);
    }

    @Override
    Duties<OriginSpec> duties() {
        return duties;
    }
}
