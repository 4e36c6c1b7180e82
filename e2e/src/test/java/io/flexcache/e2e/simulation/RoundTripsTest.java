package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.loop.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What everyday work costs at a write-back cache 64 ms away, on a link of 200 Mbit/s. Disks and programs take next to no
 * time here, so the time that passes is time spent waiting for the link.
 */
class RoundTripsTest extends Story {
    private static final Duration ROUND_TRIP = Duration.ofMillis(64);
    private static final int ARCHIVED_FOLDERS = 160;

    private boolean writingBeside;

    /** Files of 8 KiB, spread evenly over the leaves of a tree of folders. */
    enum Shape {
        SMALL(300, 10, 1, 25),
        LARGE(3000, 100, 1, 50),
        WIDE(3000, 3, 1, 50),
        DEEP(3000, 4, 4, 50);

        final int files;
        final int branches;
        final int depth;
        final int mostRoundTrips;

        Shape(int files, int branches, int depth, int mostRoundTrips) {
            this.files = files;
            this.branches = branches;
            this.depth = depth;
            this.mostRoundTrips = mostRoundTrips;
        }

        List<String> paths(String top) {
            int leaves = (int) Math.pow(branches, depth);
            return IntStream.range(0, files)
                    .mapToObj(file -> {
                        var path = new StringBuilder(top);
                        for (int leaf = file * leaves / files, size = leaves / branches;
                                size > 0;
                                leaf %= size, size /= branches) {
                            path.append("/d").append(leaf / size);
                        }
                        return path + "/f" + file;
                    })
                    .toList();
        }
    }

    enum Work {
        REMOVE,
        CHMOD,
        TOUCH,
        UNTAR_OVER,
        RSYNC,
        GREP,
        OPEN_BY_NAME,
        COMMIT,
        BUILD,
        INSTALL,
        LIST_WHAT_WAS_JUST_WRITTEN,
        LIST_LONG_WHAT_WAS_JUST_WRITTEN,
        READ_BESIDE_A_WRITER,
        REMOVE_WHAT_ANOTHER_WROTE,
        CHMOD_WHAT_ANOTHER_READ
    }

    static Stream<Arguments> everydayWork() {
        return Stream.of(Shape.values())
                .flatMap(shape -> Stream.of(Work.values()).map(work -> Arguments.of(work, shape)));
    }

    private void startFar() {
        world.segmentBytes = 2 * MIB;
        start(512, 512);
        sites.all().forEach(site -> site.loop.diskLatency = Duration.ofNanos(10_000));
        sites.caches.forEach(cache -> cache.wan.shape(25_000_000, SimulatedWan.LONG_QUEUE, ROUND_TRIP));
        pass(3);
    }

    private double roundTrips(Runnable work) {
        long start = world.now();
        work.run();
        return (world.now() - start) / (double) ROUND_TRIP.toNanos();
    }

    @ParameterizedTest
    @MethodSource("everydayWork")
    void everydayWorkPaysNoRoundTripForEachFile(Work work, Shape shape) {
        startFar();
        assertThat(cost(work, shape, "/project")).isLessThanOrEqualTo(shape.mostRoundTrips);
    }

    /** Before each piece of work, clients start walks through an archive and give them up, so the cache guesses wrong. */
    @Test
    void guessesThatWentUnusedMakeNoLaterWorkTooDear() {
        startFar();
        InodeId archive = make(origin, InodeId.ROOT, "archive", FileType.DIRECTORY);
        for (int number = 0; number < ARCHIVED_FOLDERS; number++) {
            InodeId folder = make(origin, archive, "d" + number, FileType.DIRECTORY);
            IntStream.range(0, 100).forEach(file -> file(origin, folder, "f" + file, "x"));
        }
        Map<Work, Double> costs = new LinkedHashMap<>();
        int untouched = ARCHIVED_FOLDERS;
        for (Work work : Work.values()) {
            for (int left = costs.isEmpty() ? 12 : 3; left > 0; left--) {
                pass(20);
                startWalk(archive, "d" + --untouched);
            }
            costs.put(work, cost(work, Shape.SMALL, "/project-" + work));
        }
        assertThat(costs).allSatisfy((_, cost) -> assertThat(cost).isLessThanOrEqualTo(Shape.SMALL.mostRoundTrips));
    }

    private void startWalk(InodeId archive, String name) {
        world.await(east.volume.list(Caller.ROOT, archive, 0, 1));
        world.await(east.volume.list(Caller.ROOT, find(east, "archive", name), 0, 1));
        InodeId file = find(east, "archive", name, "f0");
        read(east, file);
        write(east, file, 0, "y");
    }

    private double cost(Work work, Shape shape, String top) {
        List<String> files = shape.paths(top);
        prepare(work, top, files);
        double cost = roundTrips(() -> run(work, new Worker(world, east), top, files));
        writingBeside = false;
        return cost;
    }

    /** Each site makes, reads back and removes files of its own in one folder, and now and then reads the other's latest. */
    private double shareAFolder(boolean writeback, int otherPauseMillis) {
        startFar();
        for (Site site : List.of(east, west)) {
            site.writeback = writeback;
            site.cacheAdmin().apply(site.settings());
        }
        InodeId folder = make(origin, InodeId.ROOT, "shared", FileType.DIRECTORY);
        return roundTrips(() -> {
            var both = CompletableFuture.allOf(
                    work(east, folder, 100, 0), work(west, folder, otherPauseMillis == 0 ? 100 : 10, otherPauseMillis));
            assertThat(world.runUntil(both::isDone, Duration.ofMinutes(10))).isTrue();
            both.join();
        });
    }

    private CompletableFuture<?> work(Site site, InodeId folder, int files, int pauseMillis) {
        CompletableFuture<?> rest = Futures.done();
        for (int number = 0; number < files; number++) {
            Bytes name = Bytes.of(site + "-" + number);
            rest = rest.thenCompose(_ -> site.loop.pause(Duration.ofMillis(pauseMillis)))
                    .thenCompose(
                            _ -> site.volume.lookup(Caller.ROOT, folder, name).handle((_, _) -> null))
                    .thenCompose(
                            _ -> site.volume.mutate(Caller.ROOT, Mutation.Create.of(folder, name, FileType.FILE, 0644)))
                    .thenCompose(made -> site.volume.mutate(
                            Caller.ROOT, writing(made.subject().id(), 0, "x")));
        }
        return rest;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 100, 500, 1500})
    void twoSitesInOneFolderAreNoSlowerThanWritingAround(int otherPauseMillis) {
        double around = shareAFolder(false, otherPauseMillis);
        double back = shareAFolder(true, otherPauseMillis);
        assertThat(back).isLessThanOrEqualTo(around);
    }

    @Test
    void aNameInTheRootCostsOneRoundTripSinceTheRootIsNeverDelegated() {
        startFar();
        var at = new Worker(world, east);
        at.stat("/first");
        assertThat(roundTrips(() -> IntStream.range(0, 100).forEach(number -> at.create("/f" + number))))
                .isBetween(100.0, 110.0);
        assertThat(origin.origin.delegations().writer(InodeId.ROOT)).isNull();
    }

    private void prepare(Work work, String top, List<String> files) {
        var maker = new Worker(
                world,
                switch (work) {
                    case LIST_WHAT_WAS_JUST_WRITTEN,
                            LIST_LONG_WHAT_WAS_JUST_WRITTEN,
                            READ_BESIDE_A_WRITER,
                            REMOVE_WHAT_ANOTHER_WROTE -> west;
                    default -> origin;
                });
        files.forEach(maker::create);
        switch (work) {
            case COMMIT -> {
                IntStream.range(0, 256)
                        .forEach(folder -> maker.create(top + "/.git/objects/%02x/old".formatted(folder)));
                Stream.of("index", "HEAD", "refs/heads/main", "logs/HEAD", "logs/refs/heads/main")
                        .forEach(name -> maker.create(top + "/.git/" + name));
                someOf(files, 10).forEach(file -> {
                    new Worker(world, east).write(file);
                    pass(5);
                });
            }
            case READ_BESIDE_A_WRITER -> {
                maker.makeFolders(top + "-neighbour");
                writingBeside = true;
                keepWriting(west, maker.stat(top + "-neighbour").orElseThrow().id(), 0);
            }
            case CHMOD_WHAT_ANOTHER_READ -> files.forEach(new Worker(world, west)::read);
            default -> {}
        }
    }

    private void keepWriting(Site site, InodeId folder, int number) {
        if (!writingBeside) {
            return;
        }
        Futures.always(
                site.volume.mutate(
                        Caller.ROOT, Mutation.Create.of(folder, Bytes.of("f" + number), FileType.FILE, 0644)),
                () -> world.after(Duration.ofMillis(20).toNanos(), () -> keepWriting(site, folder, number + 1)));
    }

    private static List<String> someOf(List<String> files, int count) {
        var all = new ArrayList<>(files);
        Collections.shuffle(all, new Random(1));
        return all.subList(0, count);
    }

    private static void run(Work work, Worker at, String top, List<String> files) {
        switch (work) {
            case REMOVE, REMOVE_WHAT_ANOTHER_WROTE -> at.walk(top, (path, _) -> at.remove(path));
            case CHMOD, CHMOD_WHAT_ANOTHER_READ -> at.walk(top, (path, _) -> at.chmod(path, 0700));
            case TOUCH -> files.stream().sorted().forEach(file -> at.chmod(file, 0600));
            case UNTAR_OVER ->
                files.stream().sorted().forEach(file -> {
                    at.mkdirFirst(file.substring(0, file.lastIndexOf('/')));
                    at.remove(file);
                    at.create(file);
                });
            case RSYNC -> {
                at.walk(top, (path, _) -> at.stat(path));
                files.stream().sorted().forEach(file -> {
                    at.create(file + ".part");
                    at.rename(file + ".part", file);
                });
            }
            case GREP, READ_BESIDE_A_WRITER ->
                at.walk(top, (path, type) -> {
                    if (type == FileType.FILE) {
                        at.read(path);
                    }
                });
            case OPEN_BY_NAME -> someOf(files, 100).forEach(at::read);
            case COMMIT -> commit(at, top, files);
            case BUILD ->
                files.stream().sorted().forEach(file -> {
                    at.read(file);
                    at.create(file + ".o");
                });
            case INSTALL -> files.forEach(file -> at.create(file.replace(top, top + "/packages")));
            case LIST_WHAT_WAS_JUST_WRITTEN -> at.walk(top, (path, _) -> at.stat(path));
            case LIST_LONG_WHAT_WAS_JUST_WRITTEN -> at.listLong(top);
        }
    }

    /** The calls of "git commit -a" with ten files changed. */
    private static void commit(Worker at, String top, List<String> files) {
        String git = top + "/.git/";
        at.read(git + "HEAD");
        at.create(git + "index.lock");
        at.read(git + "index");
        files.stream().sorted().forEach(at::stat);
        someOf(files, 10).forEach(at::read);
        for (int object = 0; object < 20; object++) {
            String folder = git + "objects/%02x/".formatted(object * 37 % 256);
            at.create(folder + "tmp");
            at.link(folder + "tmp", folder + "new");
            at.remove(folder + "tmp");
        }
        at.read(git + "refs/heads/main");
        at.create(git + "refs/heads/main.lock");
        at.write(git + "logs/HEAD");
        at.write(git + "logs/refs/heads/main");
        at.rename(git + "refs/heads/main.lock", git + "refs/heads/main");
        at.rename(git + "index.lock", git + "index");
    }
}
