package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.crd.generator.annotation.Annotations;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Categories;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;

/** One point in time of an origin's volume. */
@Group(Names.GROUP)
@Version(Names.VERSION)
@ShortNames("fcs")
@Categories("flexcache")
@Annotations("helm.sh/resource-policy=keep")
@JsonClassDescription(
        "A read-only point in time of an origin's volume, under .snapshot/NAME there. Deleting the resource deletes the snapshot.")
@AdditionalPrinterColumn(name = "Ready", jsonPath = Names.READY_PATH)
@AdditionalPrinterColumn(name = "Reason", jsonPath = Names.REASON_PATH)
@AdditionalPrinterColumn(name = "Origin", jsonPath = ".spec.origin")
@AdditionalPrinterColumn(name = "Taken", jsonPath = ".status.takenAt")
@AdditionalPrinterColumn(
        name = "Age",
        jsonPath = ".metadata.creationTimestamp",
        type = AdditionalPrinterColumn.Type.DATE)
public final class FlexCacheSnapshot extends CustomResource<SnapshotSpec, SnapshotState> implements Namespaced {
    private static final long serialVersionUID = 1;
}
