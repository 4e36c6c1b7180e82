package io.flexcache.e2e.packaging;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Podman with a store of its own, so that nothing is left behind and no other image or container is seen. */
record Podman(Path folder) implements AutoCloseable {
    static Podman in(Path folder) throws IOException {
        Files.writeString(folder.resolve("storage.conf"), """
                [storage]
                driver = "overlay"
                graphroot = "%s/store"
                runroot = "%s/run"
                """.formatted(folder, folder));
        Files.writeString(folder.resolve("containers.conf"), """
                [engine]
                runtime = "runc"
                cgroup_manager = "cgroupfs"
                events_logger = "none"
                lock_type = "file"
                tmp_dir = "%s/tmp"
                """.formatted(folder));
        // Podman asks a registry for any image that it misses, and a test should fail instead.
        Files.writeString(folder.resolve("registries.conf"), """
                registry = [{location = "docker.io", blocked = true}, {location = "localhost", blocked = true}]
                """);
        return new Podman(folder);
    }

    /** Any podman that the command runs is this one, and any docker is a client with no daemon. */
    Command serving(Command command) {
        return command.with("CONTAINERS_STORAGE_CONF", folder.resolve("storage.conf"))
                .with("CONTAINERS_CONF", folder.resolve("containers.conf"))
                .with("CONTAINERS_REGISTRIES_CONF", folder.resolve("registries.conf"))
                .with("DOCKER_HOST", "unix://" + folder.resolve("absent.sock"));
    }

    /** The words are separated by spaces. */
    Command command(String words) {
        return serving(Command.of((Object[]) ("podman " + words).split(" ")));
    }

    String run(String words) {
        return command(words).output();
    }

    @Override
    public void close() {
        run("rm --all --force --time 0");
        run("rmi --all --force");
    }
}
