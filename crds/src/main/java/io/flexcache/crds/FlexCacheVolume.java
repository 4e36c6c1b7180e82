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

/** A cache of an origin. */
@Group(Names.GROUP)
@Version(Names.VERSION)
@ShortNames("fcv")
@Categories("flexcache")
@Annotations("helm.sh/resource-policy=keep")
@JsonClassDescription("A cache of one origin. Applications mount it ReadWriteMany, through a claim of the same name.")
@ValidationRule(value = Names.NAME_RULE, message = Names.NAME_MESSAGE)
@AdditionalPrinterColumn(name = "Ready", jsonPath = Names.READY_PATH)
@AdditionalPrinterColumn(name = "Reason", jsonPath = Names.REASON_PATH)
@AdditionalPrinterColumn(name = "Connected", jsonPath = ".status.conditions[?(@.type==\"Connected\")].status")
@AdditionalPrinterColumn(name = "Mode", jsonPath = ".status.mode")
@AdditionalPrinterColumn(name = "Dirty", jsonPath = ".status.dirty")
@AdditionalPrinterColumn(name = "Cached", jsonPath = ".status.cached")
@AdditionalPrinterColumn(name = "Pods", jsonPath = ".status.readyPods")
@AdditionalPrinterColumn(name = "Redundant", jsonPath = Names.REDUNDANT_PATH, priority = 1)
@AdditionalPrinterColumn(name = "Leader", jsonPath = ".status.leader", priority = 1)
@AdditionalPrinterColumn(
        name = "Age",
        jsonPath = ".metadata.creationTimestamp",
        type = AdditionalPrinterColumn.Type.DATE)
public final class FlexCacheVolume extends CustomResource<VolumeSpec, VolumeState> implements Namespaced {
    private static final long serialVersionUID = 1;
}
