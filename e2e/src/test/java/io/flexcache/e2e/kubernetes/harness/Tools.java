package io.flexcache.e2e.kubernetes.harness;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.client.utils.Serialization;
import io.flexcache.command.ProductVersion;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The real kubectl, Helm and Prometheus of make tools, and the command of make dist. */
public final class Tools {
    private static final Path BIN = Checkout.file("target/tools/bin");
    private static final Path DIST = Checkout.file("target/dist/flexcache-" + ProductVersion.current());

    private Tools() {}

    /** A command that runs in the checkout, with all of them on the PATH. */
    public static ProcessBuilder command(String... words) {
        var builder = new ProcessBuilder(
                        Stream.concat(Stream.of("env"), Stream.of(words)).toList())
                .directory(Checkout.file("").toFile());
        builder.environment().merge("PATH", BIN + ":" + DIST.resolve("bin"), (path, ours) -> ours + ":" + path);
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        return builder;
    }

    public static Run run(String... words) {
        return Run.of(command(words), "");
    }

    /** The chart as Helm renders it, with these values. */
    public static String chart(String... settings) {
        var words = new ArrayList<>(
                List.of("helm", "template", "flexcache", "helm/flexcache", "--namespace", Operator.NAMESPACE));
        Stream.of(settings).forEach(setting -> words.addAll(List.of("--set", setting)));
        return run(words.toArray(String[]::new)).output();
    }

    /** Its objects of one kind. */
    public static List<JsonNode> objects(String kind, String... settings) {
        return Stream.of(chart(settings).split("(?m)^---$"))
                .filter(document -> document.contains("kind:"))
                .map(document -> Serialization.unmarshal(document, JsonNode.class))
                .filter(object -> object.path("kind").asText().equals(kind))
                .toList();
    }
}
