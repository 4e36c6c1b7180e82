package io.flexcache.e2e.cluster.pod;

import io.flexcache.e2e.node.Checkout;
import io.flexcache.e2e.node.Child;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;

/** What an image name runs. */
public interface Image {
    /** One run of a container. */
    interface Container {
        /** Empty while it runs. */
        OptionalInt exitStatus();

        String output();

        void stop();

        /** One that never exits by itself, and logs nothing. */
        static Container lasting(Runnable stop) {
            return new Container() {
                @Override
                public OptionalInt exitStatus() {
                    return OptionalInt.empty();
                }

                @Override
                public String output() {
                    return "";
                }

                @Override
                public void stop() {
                    stop.run();
                }
            };
        }
    }

    Container start(List<String> arguments, Map<String, String> environment, Path log);

    /** The images that make images builds: both run bin/flexcache with the pod's arguments. */
    static Image flexcache() {
        return (arguments, environment, log) -> {
            ProcessBuilder builder = Checkout.flexcache(arguments);
            builder.environment().keySet().retainAll(Set.of("PATH", "JAVA_HOME"));
            builder.environment().putAll(environment);
            var child = new Child(builder, log);
            return new Container() {
                @Override
                public OptionalInt exitStatus() {
                    return child.exitStatus();
                }

                @Override
                public String output() {
                    return child.output();
                }

                @Override
                public void stop() {
                    // Only the demo runs these, and it deletes their data as it ends.
                    child.kill();
                }
            };
        };
    }
}
