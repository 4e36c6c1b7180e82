package io.flexcache.node.replica;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.flexcache.admin.text.Addresses;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.command.ProductVersion;
import io.flexcache.replication.Rehearsal;
import io.flexcache.replication.Replica;
import io.flexcache.replication.group.Roster;
import io.flexcache.replication.relay.Door;
import io.flexcache.replication.talk.Secret;
import io.flexcache.store.folder.DataFolder;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that make a node one of several replicas. */
public final class ReplicaFlags {
    private static final Logger LOG = Logger.getLogger(ReplicaFlags.class.getName());
    private static final int MAX_LIST_BYTES = 16 << 10;

    @Option(names = "--replica", paramLabel = "NAME", description = "Run as this one of --replicas.")
    @Nullable
    String name;

    @Option(
            names = "--replicas",
            paramLabel = "NAME=H:P,...",
            description = "Every replica, and where the others reach it. The first makes a new volume.")
    @Nullable
    String list;

    @Option(
            names = "--replicas-file",
            paramLabel = "FILE",
            description = "The same list in a file, which may change while the node runs.")
    @Nullable
    Path listFile;

    @Option(
            names = "--replica-secret-file",
            paramLabel = "FILE",
            description = "What the replicas know each other by: 32 random characters or more.")
    @Nullable
    Path secretFile;

    @Option(
            names = "--replica-listen",
            paramLabel = "H:P",
            description = "Where to listen for replicas (default: this one's address in the list).")
    @Nullable
    String listen;

    /** For flexcache train. */
    @Option(names = "--rehearse-replicas", hidden = true)
    @Nullable
    Path rehearsal;

    public void rehearseIfAsked() throws IOException {
        if (rehearsal != null) {
            Rehearsal.run(rehearsal);
        }
    }

    /** Nothing for a single node. Throws a {@link UserError} for flags that cannot be used. */
    public Optional<Replica.Setup> setup(Path data, Supplier<DataFolder> folder, List<Door> doors) {
        if (Stream.of(name, list, listFile, secretFile, listen).allMatch(Objects::isNull)) {
            return Optional.empty();
        }
        if (name == null || secretFile == null || (list == null) == (listFile == null)) {
            throw new UserError(
                    "a replica needs --replica, --replica-secret-file, and either --replicas or --replicas-file");
        }
        for (Door door : doors) {
            if (door.address().getPort() == 0) {
                throw new UserError(
                        "a replica cannot serve on port 0, which would change with each failover; give --%s a port"
                                .formatted(door.name()));
            }
        }
        Supplier<Roster> roster = roster();
        String own = roster.get().addressOf(name).toString();
        return Optional.of(new Replica.Setup(
                data,
                folder,
                name,
                roster,
                Addresses.parse(requireNonNullElse(listen, own)),
                Secret.read(secretFile),
                ProductVersion.current()));
    }

    private Supplier<Roster> roster() {
        Path file = listFile;
        Roster first = file == null ? Roster.parse(requireNonNull(list)) : read(file);
        return file == null ? () -> first : new ListFile(file, first);
    }

    private static Roster read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return Roster.parse(new String(in.readNBytes(MAX_LIST_BYTES), StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new UserError("cannot read %s: %s".formatted(file, ErrorLine.cause(e)), e);
        } catch (UserError e) {
            throw new UserError("%s: %s".formatted(file, e.getMessage()), e);
        }
    }

    /** The file's list, or while that is wrong, the last that was right. */
    private static final class ListFile implements Supplier<Roster> {
        private final Path file;
        private Roster last;
        private boolean wrong;

        ListFile(Path file, Roster first) {
            this.file = file;
            last = first;
        }

        @Override
        public synchronized Roster get() {
            try {
                last = read(file);
                wrong = false;
            } catch (UserError e) {
                if (!wrong) {
                    LOG.warning("The list of replicas stays as it was: " + e.getMessage());
                }
                wrong = true;
            }
            return last;
        }
    }
}
