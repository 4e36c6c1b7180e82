package io.flexcache.crds;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.crd.generator.annotation.Annotations;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Categories;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;

/** A request to fill a cache. */
@Group(Names.GROUP)
@Version(Names.VERSION)
@ShortNames("fcp")
@Categories("flexcache")
@Annotations("helm.sh/resource-policy=keep")
@JsonClassDescription("Fetches paths into a cache, once. Deleting it cancels what is left.")
@ValidationRule(value = Names.NAME_RULE, message = Names.NAME_MESSAGE)
@AdditionalPrinterColumn(name = "Ready", jsonPath = Names.READY_PATH)
@AdditionalPrinterColumn(name = "Reason", jsonPath = Names.REASON_PATH)
@AdditionalPrinterColumn(name = "Volume", jsonPath = ".spec.volume")
@AdditionalPrinterColumn(name = "Phase", jsonPath = ".status.phase")
@AdditionalPrinterColumn(name = "Progress", jsonPath = ".status.progress")
@AdditionalPrinterColumn(
        name = "Age",
        jsonPath = ".metadata.creationTimestamp",
        type = AdditionalPrinterColumn.Type.DATE)
public final class FlexCachePrepopulate extends CustomResource<PrepopulateSpec, PrepopulateState>
        implements Namespaced {
    private static final long serialVersionUID = 1;
}
