package io.flexcache.node.startup;

import io.flexcache.admin.settings.Settings;
import io.flexcache.node.folder.NodeFolder;
import io.flexcache.replication.Solo;
import io.flexcache.replication.relay.Door;
import io.flexcache.store.folder.DataFolder;
import io.quarkus.runtime.Quarkus;
import java.util.List;
import java.util.function.Supplier;

/** How a node comes to serve, and to stop: at once if it is alone, and in its turn if it is a replica. */
interface Succession extends AutoCloseable {
    /** Blocks until the node may run. */
    Supplier<DataFolder> awaitTurn();

    /** What the node is to start with, once it is its turn. */
    Settings settings();

    /** The node's own server is about to listen there. */
    default void vacate(List<Door> doors) {}

    default void apply(Settings settings) {}

    default void serving(NodeFolder folder) {}

    /** Blocks until a signal has come, and the node is to stop in order. A replica that need not is ended before. */
    void awaitStop();

    @Override
    default void close() {}

    /** A node without replicas. */
    record Alone(NodeCommand command) implements Succession {
        @Override
        public Supplier<DataFolder> awaitTurn() {
            Solo.leave(command.data, command::openFolder);
            return command::openFolder;
        }

        @Override
        public Settings settings() {
            return command.settings(command.given());
        }

        @Override
        public void awaitStop() {
            Quarkus.waitForExit();
        }
    }
}
