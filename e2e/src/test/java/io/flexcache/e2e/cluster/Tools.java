package io.flexcache.e2e.cluster;

import io.flexcache.admin.text.ProductVersion;
import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The real kubectl and Helm, which make test-cluster installs, and the archive of make dist. */
record Tools(Path kubeconfig) {
    static final Path DIST = Checkout.file("target/dist/flexcache-" + ProductVersion.current());

    static Run tool(String path, String... arguments) {
        return Run.of(command(path, arguments), "");
    }

    private static ProcessBuilder command(String path, String... arguments) {
        return new ProcessBuilder(Stream.concat(
                                Stream.of(Checkout.file("target/tools/" + path).toString()), Stream.of(arguments))
                        .toList())
                .directory(Checkout.file("").toFile());
    }

    static String chart(String... settings) {
        var arguments =
                new ArrayList<>(List.of("template", "flexcache", "helm/flexcache", "--namespace", "flexcache-system"));
        Stream.of(settings).forEach(setting -> arguments.addAll(List.of("--set", setting)));
        return tool("helm", arguments.toArray(String[]::new)).output();
    }

    /** Runs a command whose words are separated by spaces. The archive's bin is on the PATH, for kubectl flexcache. */
    Run run(String words, String input) {
        ProcessBuilder kubectl = command("python/bin/kubectl", words.split(" "));
        kubectl.environment().put("KUBECONFIG", kubeconfig.toString());
        kubectl.environment()
                .put("KUBECACHEDIR", kubeconfig.resolveSibling("kubectl-cache").toString());
        kubectl.environment().merge("PATH", DIST.resolve("bin").toString(), (path, bin) -> bin + ":" + path);
        return Run.of(kubectl, input);
    }

    String kubectl(String words) {
        return run(words, "").output();
    }

    /** The local cluster serves no OpenAPI for kubectl to validate against; kubecheck validates instead. */
    void apply(String yaml) {
        run("apply --validate=false -f -", yaml).output();
    }

    void install(String... settings) {
        apply("{\"apiVersion\": \"v1\", \"kind\": \"Namespace\", \"metadata\": {\"name\": \"flexcache-system\"}}");
        apply(chart(settings));
    }

    void awaitCondition(String condition, String resources) {
        kubectl("wait --timeout=120s --for=condition=" + condition + " " + resources);
    }
}
