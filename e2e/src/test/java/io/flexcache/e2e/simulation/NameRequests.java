package io.flexcache.e2e.simulation;

import io.flexcache.e2e.simulation.Operations.Operation;
import io.flexcache.testkit.World;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Requests that make, move, remove and look up names at one site, with what each answer shows. */
final class NameRequests {
    static final List<Bytes> NAMES =
            Stream.of("a", "b", "c", "d", "e").map(Bytes::of).toList();

    private final World world;
    private final Site site;
    private final Operations operations;
    private final Handles handles;

    NameRequests(World world, Site site, Operations operations, Handles handles) {
        this.world = world;
        this.site = site;
        this.operations = operations;
        this.handles = handles;
    }

    static String name(InodeId directory, Bytes name) {
        return "name " + directory.value() + "/" + name;
    }

    CompletableFuture<Failure> create(InodeId directory, Bytes name, FileType type) {
        return bind("create", directory, name, Model.SOMETHING, Mutation.Create.of(directory, name, type, 0777));
    }

    CompletableFuture<Failure> link(InodeId file, InodeId directory, Bytes name) {
        return bind("link", directory, name, file.value(), new Mutation.Link(file, directory, name));
    }

    private CompletableFuture<Failure> bind(String verb, InodeId directory, Bytes name, long inode, Mutation mutation) {
        String cell = name(directory, name);
        var operation = operations.begin(verb + " " + cell);
        Model.Fact write = operation.write(cell, inode);
        return operation.run(
                null,
                site.volume.mutate(Caller.ROOT, mutation),
                outcome -> {
                    operation.saw(cell, Model.NOTHING);
                    write.value = outcome.subject().id().value();
                    world.note(cell + " is " + write.value);
                    handles.learn(outcome.subject().id(), outcome.subject().type());
                },
                failure -> {
                    if (failure == Failure.EXISTS) {
                        operation.saw(cell, Model.SOMETHING);
                    }
                });
    }

    CompletableFuture<Failure> remove(InodeId directory, Bytes name) {
        String cell = name(directory, name);
        var operation = operations.begin("remove " + cell);
        operation.write(cell, Model.NOTHING);
        return operation.run(
                directory,
                site.volume.mutate(Caller.ROOT, new Mutation.Remove(directory, name, null)),
                outcome -> operation.saw(cell, outcome.subject().id().value()),
                failure -> sawMissing(operation, cell, failure));
    }

    private static void sawMissing(Operation operation, String cell, Failure failure) {
        if (failure == Failure.NO_SUCH_NAME) {
            operation.saw(cell, Model.NOTHING);
        }
    }

    CompletableFuture<Failure> rename(InodeId from, Bytes fromName, InodeId to, Bytes toName) {
        String source = name(from, fromName);
        var operation = operations.begin("rename " + source + " to " + name(to, toName));
        Model.Fact gone = operation.write(source, Model.NOTHING);
        Model.Fact moved = operation.write(name(to, toName), Model.SOMETHING);
        return operation.run(
                null,
                site.volume.mutate(Caller.ROOT, new Mutation.Rename(from, fromName, to, toName)),
                outcome -> {
                    moved.value = outcome.subject().id().value();
                    operation.saw(source, moved.value);
                    // Renaming one name of a file onto another of its names does nothing.
                    gone.refused = outcome.before().get(from).change()
                            == outcome.after().get(from).change();
                    moved.refused = gone.refused;
                },
                failure -> {});
    }

    CompletableFuture<Failure> lookup(InodeId directory, Bytes name) {
        String cell = name(directory, name);
        var operation = operations.begin("lookup " + cell);
        return operation.run(
                directory,
                site.volume.lookup(Caller.ROOT, directory, name),
                found -> {
                    operation.saw(cell, found.id().value());
                    handles.learn(found.id(), found.type());
                },
                failure -> sawMissing(operation, cell, failure));
    }

    CompletableFuture<Failure> list(InodeId directory) {
        var operation = operations.begin("list " + directory.value());
        return operation.run(
                directory,
                site.volume.list(Caller.ROOT, directory, 0, 100),
                listing -> {
                    world.require(
                            listing.last()
                                    && listing.entries().size()
                                            == listing.directory().entries(),
                            "Once, in order",
                            () -> site + " lists " + listing);
                    for (Bytes name : NAMES) {
                        Optional<Entry> entry = listing.entries().stream()
                                .filter(each -> each.name().equals(name))
                                .findFirst();
                        operation.saw(
                                name(directory, name),
                                entry.map(found -> found.inode().value()).orElse(Model.NOTHING));
                        entry.ifPresent(found -> handles.learn(found.inode(), found.type()));
                    }
                },
                failure -> {});
    }
}
