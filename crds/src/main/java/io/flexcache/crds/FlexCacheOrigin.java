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

/** A volume's source of truth. */
@Group(Names.GROUP)
@Version(Names.VERSION)
@ShortNames("fco")
@Categories("flexcache")
@Annotations("helm.sh/resource-policy=keep")
@JsonClassDescription("The source of truth of one volume. It serves NFS clients of its own, and any number of caches.")
@ValidationRule(value = Names.NAME_RULE, message = Names.NAME_MESSAGE)
@AdditionalPrinterColumn(name = "Ready", jsonPath = Names.READY_PATH)
@AdditionalPrinterColumn(name = "Reason", jsonPath = Names.REASON_PATH)
@AdditionalPrinterColumn(name = "Size", jsonPath = ".spec.storage.size")
@AdditionalPrinterColumn(name = "Free", jsonPath = ".status.free")
@AdditionalPrinterColumn(name = "Caches", jsonPath = ".status.connectedCaches")
@AdditionalPrinterColumn(name = "Pods", jsonPath = ".status.readyPods")
@AdditionalPrinterColumn(name = "Redundant", jsonPath = Names.REDUNDANT_PATH, priority = 1)
@AdditionalPrinterColumn(name = "Leader", jsonPath = ".status.leader", priority = 1)
@AdditionalPrinterColumn(
        name = "Backup",
        jsonPath = ".status.backups.lastTaken",
        type = AdditionalPrinterColumn.Type.DATE,
        priority = 1)
@AdditionalPrinterColumn(name = "Mirror", jsonPath = ".status.mirror.state", priority = 1)
@AdditionalPrinterColumn(
        name = "Age",
        jsonPath = ".metadata.creationTimestamp",
        type = AdditionalPrinterColumn.Type.DATE)
public final class FlexCacheOrigin extends CustomResource<OriginSpec, OriginState> implements Namespaced {
    private static final long serialVersionUID = 1;
}
