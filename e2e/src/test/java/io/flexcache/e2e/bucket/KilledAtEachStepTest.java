package io.flexcache.e2e.bucket;

import static io.flexcache.admin.api.BackupRequest.OWN;
import static io.flexcache.e2e.data.SeededFiles.MIB;
import static io.flexcache.e2e.data.SeededFiles.assertHas;
import static io.flexcache.e2e.data.SeededFiles.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.admin.api.BackupInfo;
import io.flexcache.admin.api.BackupRequest;
import io.flexcache.e2e.bucket.FaultyRelay.Fault;
import io.flexcache.e2e.node.NodeProcess;
import io.flexcache.volume.UserError;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The node dies as the server gets its first request, then its second, and so on, until the work ends without a death. */
@Tag("soak")
class KilledAtEachStepTest extends WithServer {
    private static final Duration MINUTE = Duration.ofMinutes(1);

    /** The request that it dies at is still carried out. Only requests that match are counted. */
    private void dieAt(int step, String counted, NodeProcess node) {
        var requests = new AtomicInteger();
        relay.choose(request -> {
            if (request.matches(counted) && requests.incrementAndGet() == step) {
                node.kill();
            }
            return Fault.NONE;
        });
    }

    /** {@code dies} runs the work with a death at that step, and says whether there was one. */
    private static void atEachStep(int least, IntPredicate dies) {
        int step = 1;
        while (dies.test(step)) {
            step++;
        }
        assertThat(step).isGreaterThan(least);
    }

    private boolean interrupted(int step, NodeProcess origin, Runnable work) {
        dieAt(step, ".*", origin);
        try {
            work.run();
        } catch (UserError e) {
            await(e.getMessage()).until(() -> !origin.isAlive());
        }
        relay.heal();
        boolean died = !origin.isAlive();
        if (died) {
            origin.start();
        }
        return died;
    }

    private static List<BackupInfo> assertAllAreWhole(NodeProcess origin) {
        List<BackupInfo> all = origin.admin().backups().list(OWN).backups();
        all.forEach(backup -> assertThat(origin.admin()
                        .backups()
                        .verify(new BackupRequest(null, null, backup.name()))
                        .problems())
                .isEmpty());
        return all;
    }

    @Test
    void takingAndDeletingBackupsHarmsNoOtherAndLeavesNoLitter() {
        try (NodeProcess origin = origin("origin").start()) {
            put(origin, "steady", 1000, 5);
            var seed = new AtomicInteger();
            atEachStep(15, step -> {
                put(origin, "file", seed.incrementAndGet(), 5);
                boolean died =
                        interrupted(step, origin, () -> origin.admin().backups().create(OWN));
                assertAllAreWhole(origin);
                assertHas(origin, "file", seed.get(), 5);
                return died;
            });
            atEachStep(15, step -> {
                put(origin, "file", seed.incrementAndGet(), 5);
                String newest = origin.admin().backups().create(OWN).name();
                List<BackupInfo> all = origin.admin().backups().list(OWN).backups();
                boolean died = false;
                for (BackupInfo old : all.subList(0, all.size() - 1).reversed()) {
                    died |= interrupted(
                            old.equals(all.getFirst()) ? step : 0,
                            origin,
                            () -> origin.admin().backups().delete(new BackupRequest(null, null, old.name())));
                }
                assertThat(assertAllAreWhole(origin).getLast().name()).isEqualTo(newest);
                return died;
            });
            assertThat(bytesUnder("")).isLessThan(20L * MIB);
            try (NodeProcess copy = restored("copy").start()) {
                assertHas(copy, "steady", 1000, 5);
                assertHas(copy, "file", seed.get(), 5);
            }
        }
    }

    @Test
    void aRestoreGoesOnAtTheNextStart() {
        try (NodeProcess origin = origin("origin").start()) {
            put(origin, "file", 1, 10);
            origin.admin().backups().create(OWN);
        }
        for (List<String> flags : List.of(List.<String>of(), List.of("--restore-thin", "--restore-as-clone"))) {
            atEachStep(7, step -> {
                try (NodeProcess copy =
                        restored("copy-%d-%d".formatted(flags.size(), step), flags.toArray(String[]::new))) {
                    dieAt(step, ".*", copy);
                    copy.launch();
                    await().atMost(MINUTE)
                            .until(() -> !copy.isAlive() || copy.log().contains("Restored the backup"));
                    relay.heal();
                    copy.kill();
                    boolean died = !copy.log().contains("Restored the backup");
                    assertHas(copy.start(), "file", 1, 10);
                    assertSound(copy);
                    return died;
                }
            });
        }
    }

    @Test
    void dataThatMovesOutOrComesBackIsAlwaysSomewhere() {
        try (NodeProcess origin = origin("origin").flags("--tiered-size", "1Gi").start()) {
            atEachStep(5, step -> {
                put(origin, "file", step, 13);
                boolean died = false;
                for (Map<String, String> move : List.of(
                        Map.of("tierAfter", "1s", "bringBack", "false"),
                        Map.of("tierAfter", "1d", "bringBack", "true"))) {
                    boolean back = move.get("bringBack").equals("true");
                    dieAt(step, "\\S+ \\S*/data/.*", origin);
                    try {
                        origin.admin().set(move);
                    } catch (UserError e) {
                        // The step may come before the answer.
                        await(e.getMessage()).until(() -> !origin.isAlive());
                    }
                    await().atMost(MINUTE).ignoreExceptions().until(() -> {
                        long cold = origin.isAlive()
                                ? origin.admin().originStatus().tier().coldBytes()
                                : -1;
                        return cold < 0 || (back ? cold == 0 : cold > 8L * MIB);
                    });
                    relay.heal();
                    died |= !origin.isAlive();
                    assertHas(origin.killAndRestart(), "file", step, 13);
                }
                return died;
            });
            assertSound(origin);
        }
    }
}
