package io.flexcache.e2e.node;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The source tree that this code was built in. */
public final class Checkout {
    private Checkout() {}

    public static Path file(String relative) {
        for (Path folder = Path.of("").toAbsolutePath(); folder != null; folder = folder.getParent()) {
            if (Files.exists(folder.resolve("bin/flexcache"))) {
                return folder.resolve(relative);
            }
        }
        throw new IllegalStateException("run this inside the checkout");
    }

    public static ProcessBuilder flexcache(List<String> arguments) {
        var command = new ArrayList<>(List.of(file("bin/flexcache").toString()));
        command.addAll(arguments);
        var builder = new ProcessBuilder(command);
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        return builder;
    }
}
