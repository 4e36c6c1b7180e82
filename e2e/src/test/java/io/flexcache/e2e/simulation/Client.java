package io.flexcache.e2e.simulation;

import static io.flexcache.e2e.simulation.FileRequests.SLOTS;
import static io.flexcache.e2e.simulation.NameRequests.NAMES;

import io.flexcache.testkit.World;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The programs at one site, which choose requests by chance. They use only handles that their own node gave them. */
final class Client {
    final Site site;
    final Handles handles = new Handles();
    final Operations operations;
    final NameRequests names;
    final FileRequests data;
    private final World world;
    private final Map<String, Integer> tally;
    /** How often it creates or writes beyond its usual mix, so that disks fill. */
    double greed;

    Client(World world, Model model, Site site, Map<String, Integer> tally) {
        this.world = world;
        this.site = site;
        this.tally = tally;
        operations = new Operations(world, model, site, handles, tally);
        names = new NameRequests(world, site, operations, handles);
        data = new FileRequests(world, site, operations);
    }

    void crashed() {
        data.crashed();
        operations.crashed();
    }

    /** Starts a random operation. */
    void act() {
        List<InodeId> files = handles.files;
        InodeId directory = world.chance(0.5) ? handles.directories.getLast() : world.any(handles.directories);
        Bytes name = world.any(NAMES);
        if (world.chance(0.05)) {
            useBriefly(directory, name);
            return;
        }
        int first = world.random.nextInt(SLOTS);
        int count = 1 + world.random.nextInt(Math.min(4, SLOTS - first));
        if (!files.isEmpty() && world.chance(0.03)) {
            Futures.detach(data.allocate(world.any(files), first, count));
            return;
        }
        if (!files.isEmpty() && world.chance(0.1)) {
            int from = world.random.nextInt(world.chance(0.5) ? 2 : SLOTS - count + 1);
            Futures.detach(data.copy(world.any(files), from, world.any(files), first, count));
            return;
        }
        int choice = world.chance(greed)
                ? (files.isEmpty() || world.chance(0.25) ? 0 : 40)
                : world.random.nextInt(files.isEmpty() ? 35 : 100);
        InodeId file = files.isEmpty() ? null : world.chance(0.3) ? Collections.min(files) : world.any(files);
        Futures.detach(choice < 37 ? useName(choice, directory, name, file) : useFile(choice, file, first, count));
    }

    private CompletableFuture<Failure> useName(int choice, InodeId directory, Bytes name, InodeId file) {
        if (choice < 14) {
            return names.create(directory, name, choice < 10 ? FileType.FILE : FileType.DIRECTORY);
        } else if (choice < 21) {
            return names.lookup(directory, name);
        } else if (choice < 26) {
            return names.list(directory);
        } else if (choice < 30) {
            return names.remove(directory, name);
        } else if (choice < 35) {
            InodeId to = world.chance(0.5) ? directory : world.any(handles.directories);
            return names.rename(directory, name, to, world.any(NAMES));
        }
        return names.link(file, directory, name);
    }

    private CompletableFuture<Failure> useFile(int choice, InodeId file, int first, int count) {
        if (choice < 62) {
            return data.write(file, first, count, world.chance(0.6));
        } else if (choice < 66) {
            return data.commit();
        } else if (choice < 69) {
            return data.truncate(file, first);
        } else if (choice < 71) {
            return data.deallocate(file, first, count);
        } else if (choice < 74) {
            return data.chown(file);
        } else if (choice < 79) {
            return data.stat(file);
        }
        return data.read(file, world.chance(0.5) ? 0 : first, world.chance(0.5) ? SLOTS - first : count);
    }

    /** Makes a file, writes it and removes it, as a compiler does. */
    private void useBriefly(InodeId directory, Bytes name) {
        Futures.detach(names.create(directory, name, FileType.FILE).thenAccept(failure -> {
            if (failure == null) {
                InodeId file = handles.files.getLast();
                Futures.detach(data.write(file, 0, 1, world.chance(0.5))
                        .thenCompose(_ -> names.remove(directory, name))
                        .thenAccept(refusal -> {
                            boolean stayedHome = refusal == null
                                    && site.store.tree().find(file).isEmpty()
                                    && site.cache != null
                                    && site.cache.delegations().writer(directory) != null;
                            tally.merge("stayed home", stayedHome ? 1 : 0, Integer::sum);
                        }));
            }
        }));
    }
}
