package io.flexcache.e2e.simulation;

import io.flexcache.testkit.World;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** The requests that are under way at one site. It tells the model what each did, and checks each refusal. */
final class Operations {
    private static final Set<Failure> ORDINARY = EnumSet.of(
            Failure.NO_SUCH_NAME,
            Failure.EXISTS,
            Failure.NOT_A_DIRECTORY,
            Failure.IS_A_DIRECTORY,
            Failure.NOT_EMPTY,
            Failure.INVALID,
            Failure.STALE,
            Failure.NO_SPACE,
            Failure.TRY_LATER,
            Failure.SHARE_DENIED);

    private final World world;
    private final Model model;
    private final Site site;
    private final Handles handles;
    private final Map<String, Integer> tally;
    private final Set<Operation> underWay = new LinkedHashSet<>();
    Predicate<InodeId> isOpen = file -> false;

    /** Whether some site has SMB clients, whose opens and locks stop requests. */
    boolean meetsWindows;

    Operations(World world, Model model, Site site, Handles handles, Map<String, Integer> tally) {
        this.world = world;
        this.model = model;
        this.site = site;
        this.handles = handles;
        this.tally = tally;
    }

    Operation begin(String what) {
        return new Operation(what);
    }

    int underWay() {
        return underWay.size();
    }

    void crashed() {
        underWay.clear();
        model.crashed(site);
    }

    void revoked() {
        underWay.forEach(operation -> operation.trusted = false);
        model.revoked(site);
    }

    /** One request, with the writes that it may make. */
    final class Operation {
        final String what;
        final long start = world.moment();
        final List<Model.Fact> writes = new ArrayList<>();
        boolean trusted = !site.revoked;

        private Operation(String what) {
            this.what = what;
            underWay.add(this);
            world.note(site + " begins " + what);
        }

        Model.Fact write(String cell, long value) {
            writes.add(model.begin(site, cell, value));
            return writes.getLast();
        }

        void copy(String from, String to) {
            model.copies(write(to, Model.SOMETHING), from, () -> trusted);
        }

        void saw(String cell, long value) {
            if (trusted) {
                model.saw(site, cell, start, value, writes);
            }
        }

        /** {@code subject} is the inode whose being gone would be checked, or null. */
        <T> CompletableFuture<Failure> run(
                InodeId subject, CompletableFuture<T> request, Consumer<T> succeeded, Consumer<Failure> refused) {
            boolean wasOpen = isOpen.test(subject);
            var ended = new CompletableFuture<Failure>();
            Futures.when(
                    request,
                    answer -> {
                        end("done");
                        succeeded.accept(answer);
                        for (Model.Fact write : writes) {
                            write.end = Math.min(write.end, world.moment());
                            write.certain = trusted && !write.refused;
                        }
                        ended.complete(null);
                    },
                    thrown -> {
                        Failure failure = VolumeException.failureOf(thrown);
                        end(failure.name());
                        boolean diskFailed = failure == Failure.IO && site.mayHaveMetDiskFaultSince(start);
                        world.require(
                                diskFailed
                                        || ORDINARY.contains(failure)
                                        || (meetsWindows && (failure == Failure.LOCKED || failure == Failure.IN_USE)),
                                "Whole",
                                () -> site + " answered " + what + " with " + thrown);
                        writes.forEach(write -> write.refused = !diskFailed);
                        if (failure == Failure.STALE && subject != null && trusted) {
                            List<String> names = model.namesSurelyOf(subject, start);
                            world.require(
                                    names.isEmpty()
                                            && !subject.equals(InodeId.ROOT)
                                            && !(wasOpen && isOpen.test(subject)),
                                    "Stable handles",
                                    () -> site + " calls " + subject + " stale; it is open or is " + names);
                            handles.forget(subject);
                        }
                        refused.accept(failure);
                        ended.complete(failure);
                    });
            return ended;
        }

        private void end(String how) {
            underWay.remove(this);
            // A node whose disk has failed may show what it could not make durable.
            trusted &= !site.revoked && site.store.problem() == null;
            world.note(site + " ends " + what + ": " + how);
            tally.merge(how.equals("done") ? what.split(" ", 2)[0] : how, 1, Integer::sum);
        }
    }
}
