package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.admin.api.Quota;
import io.flexcache.admin.api.QuotaUsage;
import io.flexcache.testkit.World;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Copy;
import io.flexcache.volume.Failure;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.loop.Futures;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** Writers at every site race for three overlapping quotas, under power cuts, broken links and WAN caps. */
class QuotaSimulationTest {
    private static final int SEEDS = Integer.getInteger("quota.seeds", 60);
    private static final Caller USER = new Caller(7, 8, List.of(), Bytes.EMPTY);
    private static final int BLOCK = 500;
    private static final long USER_BYTES = 40_000;
    private static final long FOLDER_BYTES = 15_000;
    private static final long GROUP_FILES = 14;

    @Test
    void whatIsAcknowledgedArrivesAndNeverPassesAQuotaWhichCanBeUsedToTheLastByte() {
        for (int seed = 1; seed <= SEEDS; seed++) {
            var world = new World(seed);
            try {
                world.watch(() -> new Race(world).run());
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError("seed " + seed, e);
            }
        }
    }

    private static final class Race {
        final World world;
        final Sites sites;
        final Site origin;

        /** The size that each file has been promised to have at least. */
        final Map<InodeId, Long> promised = new HashMap<>();

        boolean over;
        int lastName;

        Race(World world) {
            this.world = world;
            sites = new Sites(world, 1024, 64, true, true, false);
            origin = sites.origin;
        }

        InodeId folder(Site site, InodeId parent, String name) {
            return world.await(site.volume.mutate(
                            Caller.ROOT, Mutation.Create.of(parent, Bytes.of(name), FileType.DIRECTORY, 0777)))
                    .subject()
                    .id();
        }

        void run() {
            origin.quotas = List.of(
                    new Quota(Quota.Kind.USER, "7", USER_BYTES, null),
                    new Quota(Quota.Kind.FOLDER, "q", FOLDER_BYTES, null),
                    new Quota(Quota.Kind.GROUP, "8", null, GROUP_FILES));
            origin.origin.apply(origin.originSettings());
            world.run(Duration.ofSeconds(5));
            InodeId spare = world.await(origin.volume.mutate(
                            USER, Mutation.Create.of(InodeId.ROOT, Bytes.of("spare"), FileType.FILE, 0644)))
                    .subject()
                    .id();
            List<Writer> writers = new ArrayList<>();
            for (InodeId top : List.of(folder(origin, InodeId.ROOT, "q"), folder(origin, InodeId.ROOT, "free"))) {
                sites.all().forEach(site -> writers.add(new Writer(site, folder(site, top, site.toString()))));
            }
            writers.forEach(Writer::next);
            for (int fault = 0; fault < 12; fault++) {
                world.runUntil(
                        this::exceeded,
                        Duration.ofNanos(world.delay(Duration.ofSeconds(20))).plusSeconds(1));
                assertThat(exceeded()).as("%s", usage()).isFalse();
                disturb();
            }
            over = true;
            world.runUntil(this::exceeded, Duration.ofMinutes(1));
            assertThat(exceeded()).as("%s", usage()).isFalse();
            sites.caches.forEach(cache -> world.await(cache.cacheAdmin().flush()));
            check(spare);
        }

        void disturb() {
            Site cache = world.any(sites.caches);
            switch (world.random.nextInt(5)) {
                case 0 -> cache.wan.cut();
                case 1 -> cache.wan.freeze(world.delay(Duration.ofSeconds(30)));
                case 2 -> {
                    cache.maxWanBytesPerSecond = world.any(List.of(0L, 2000L, 20_000L));
                    cache.cache.mode().apply(cache.settings());
                }
                default -> {
                    Site site = world.any(sites.all());
                    site.kill(true);
                    site.start();
                    site.volume.sharing().endGrace();
                }
            }
        }

        List<QuotaUsage> usage() {
            return origin.origin.quotas().describe();
        }

        boolean exceeded() {
            List<QuotaUsage> usage = usage();
            return usage.get(0).usedBytes() > USER_BYTES
                    || usage.get(1).usedBytes() > FOLDER_BYTES
                    || usage.get(2).usedFiles() > GROUP_FILES;
        }

        void check(InodeId spare) {
            promised.forEach((file, size) ->
                    assertThat(origin.store.tree().get(file).size()).isGreaterThanOrEqualTo(size));
            List<Attributes> files = origin.store.tree().after(InodeId.ROOT, 100_000).stream()
                    .filter(inode -> inode.uid() == USER.uid() && inode.links() > 0)
                    .toList();
            long bytes = files.stream().mapToLong(Attributes::size).sum();
            assertThat(usage().get(0).usedBytes()).isEqualTo(bytes);
            assertThat(usage().get(2).usedFiles()).isEqualTo(files.size());

            Site site = world.any(sites.all());
            for (long at = 0; at < USER_BYTES - bytes; at += BLOCK) {
                world.await(site.volume.mutate(USER, new Mutation.Write(spare, at, ByteBuffer.allocate(BLOCK))));
            }
            Story.refused(
                    Failure.OVER_QUOTA,
                    () -> world.await(site.volume.mutate(
                            USER, new Mutation.Write(spare, USER_BYTES - bytes, ByteBuffer.allocate(1)))));
        }

        /** Makes, extends, copies and removes files in a folder of its own. It goes on without an answer, as a restart leaves none. */
        private final class Writer {
            final Site site;
            final InodeId folder;
            final SequencedMap<Bytes, InodeId> files = new LinkedHashMap<>();

            Writer(Site site, InodeId folder) {
                this.site = site;
                this.folder = folder;
            }

            void next() {
                if (over) {
                    return;
                }
                var started = new AtomicBoolean();
                Runnable once = () -> {
                    if (!started.getAndSet(true)) {
                        next();
                    }
                };
                world.after(Duration.ofSeconds(8).toNanos(), once);
                Futures.when(step(), _ -> world.after(world.delay(Duration.ofSeconds(1)), once), thrown -> {
                    Failure failure = VolumeException.failureOf(thrown);
                    world.require(
                            failure == Failure.OVER_QUOTA || failure == Failure.TRY_LATER || failure == Failure.STALE,
                            "Refusals",
                            failure::toString);
                    world.after(Duration.ofMillis(200).toNanos(), once);
                });
            }

            CompletableFuture<?> step() {
                if (files.isEmpty() || world.chance(0.08)) {
                    Bytes name = Bytes.of("f" + ++lastName);
                    return site.volume
                            .mutate(USER, Mutation.Create.of(folder, name, FileType.FILE, 0644))
                            .thenAccept(made -> {
                                files.put(name, made.subject().id());
                                promised.put(made.subject().id(), 0L);
                            });
                }
                if (world.chance(0.05)) {
                    Map.Entry<Bytes, InodeId> oldest = files.pollFirstEntry();
                    promised.remove(oldest.getValue());
                    return site.volume.mutate(USER, new Mutation.Remove(folder, oldest.getKey(), false));
                }
                InodeId file = files.lastEntry().getValue();
                long size = promised.get(file);
                InodeId source = files.firstEntry().getValue();
                long count = Math.min(promised.get(source), 4 * BLOCK);
                if (count > 0 && world.chance(0.2)) {
                    return site.volume
                            .copy(USER, new Copy(source, 0, file, size, count))
                            .thenAccept(result -> {
                                if (result instanceof Copy.Done) {
                                    promised.computeIfPresent(file, (_, least) -> Math.max(least, size + count));
                                }
                            });
                }
                return site.volume
                        .mutate(USER, new Mutation.Write(file, size, ByteBuffer.allocate(BLOCK)))
                        .thenRun(() -> promised.computeIfPresent(file, (_, least) -> Math.max(least, size + BLOCK)));
            }
        }
    }
}
