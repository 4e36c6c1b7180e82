package io.flexcache.e2e.packaging;

import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Run;
import java.util.List;
import java.util.stream.Stream;

/** A command in the checkout's root, free of the build variables that were given to the make that runs the tests. */
record Command(ProcessBuilder builder) {
    private static final List<String> BUILD_VARIABLES = List.of(
            "MAKEFLAGS",
            "MAKELEVEL",
            "ARCH",
            "ARCHIVE",
            "BASE",
            "ENGINE",
            "PLATFORMS",
            "PUSH",
            "REGISTRY",
            "TAG",
            "TRAIN");

    static Command of(Object... words) {
        var builder = new ProcessBuilder(Stream.of(words).map(String::valueOf).toList())
                .directory(Checkout.file("").toFile());
        BUILD_VARIABLES.forEach(builder.environment()::remove);
        return new Command(builder).with("JAVA_HOME", System.getProperty("java.home"));
    }

    Command with(String variable, Object value) {
        builder.environment().put(variable, value.toString());
        return this;
    }

    Run run() {
        return Run.of(builder, "");
    }

    String output() {
        return run().output();
    }
}
