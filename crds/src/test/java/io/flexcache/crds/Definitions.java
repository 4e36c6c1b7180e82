package io.flexcache.crds;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.crdv2.generator.CRDGenerator;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.utils.Serialization;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Makes a resource class's CRD: what the generator writes, with what it cannot say or gets wrong put right. */
final class Definitions {
    private static final String RULES = "x-kubernetes-validations";
    private static final String QUANTITY =
            "^[+]?([0-9]+([.][0-9]*)?|[.][0-9]+)([KMGTPE]i|[numkMGTPE]|[eE][-+]?[0-9]{1,2})?$";

    private Definitions() {}

    static JsonNode of(Class<? extends HasMetadata> type, Path scratch) {
        JsonNode crd = generated(type, scratch);
        orderColumns(type, (ArrayNode) crd.at("/spec/versions/0/additionalPrinterColumns"));
        var root = (ObjectNode) crd.at("/spec/versions/0/schema/openAPIV3Schema");
        root.putArray("required").add("spec");
        root.put(
                "description",
                requireNonNull(type.getAnnotation(JsonClassDescription.class)).value());
        root.withObject("/properties/spec").put("description", "What is wanted.");
        root.withObject("/properties/status")
                .put(
                        "description",
                        "What the node reports. Figures are refreshed at most every 30 seconds. One that is not known is left out, or reads \"unknown\".");
        correct(root);
        return crd;
    }

    private static JsonNode generated(Class<? extends HasMetadata> type, Path scratch) {
        new CRDGenerator()
                .customResourceClasses(List.of(type))
                .withMinQuotes(true)
                .inOutputDir(scratch.toFile())
                .generate();
        try {
            return Serialization.unmarshal(
                    Files.readString(scratch.resolve(HasMetadata.getFullResourceName(type) + "-v1.yml")),
                    JsonNode.class);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The generator sorts them by their paths. */
    private static void orderColumns(Class<?> type, ArrayNode columns) {
        List<String> declared = Stream.of(type.getAnnotationsByType(AdditionalPrinterColumn.class))
                .map(AdditionalPrinterColumn::name)
                .toList();
        List<JsonNode> ordered = columns.valueStream()
                .sorted(Comparator.comparing(
                        column -> declared.indexOf(column.path("name").asText())))
                .toList();
        columns.removeAll().addAll(ordered);
    }

    private static void correct(JsonNode node) {
        if (!(node instanceof ObjectNode schema)) {
            return;
        }
        // The generator writes an empty record's zeros into its default; its fields have defaults of their own.
        if (schema.path("default").isObject()) {
            schema.putObject("default");
        }
        // It finds a record component's rule on the field and on the accessor, and server-side apply refuses a repeat.
        if (schema.has(RULES)) {
            List<JsonNode> rules = schema.path(RULES).valueStream().distinct().toList();
            schema.putArray(RULES).addAll(rules);
        }
        // It lets any text be a Quantity.
        if (schema.path("additionalProperties") instanceof ObjectNode values
                && values.has("x-kubernetes-int-or-string")) {
            values.put("pattern", QUANTITY);
        }
        // A size without a unit is a number to YAML.
        if (schema.path("pattern").asText().equals(Names.SIZE_PATTERN)) {
            schema.remove("type");
            schema.put("x-kubernetes-int-or-string", true).put("minimum", 0);
        }
        schema.path("properties").forEach(Definitions::correct);
        correct(schema.path("items"));
    }
}
