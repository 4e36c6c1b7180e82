package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.testkit.World;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** {@code -Dsimulation.first=N -Dsimulation.seeds=M} choose the seeds; a single seed prints its trace. */
class SimulationTest {
    private static final long FIRST = Long.getLong("simulation.first", 1);
    private static final int SEEDS = Integer.getInteger("simulation.seeds", 1000);

    @Test
    void promisesHoldUnderFaults() {
        Map<String, Integer> tally = new TreeMap<>();
        List<String> failures = new ArrayList<>();
        for (long seed = FIRST; seed < FIRST + SEEDS && failures.size() < 20; seed++) {
            var simulation = new Simulation(seed, tally);
            try {
                simulation.run();
            } catch (World.Violation violation) {
                failures.add("seed " + seed + ": " + violation.getMessage());
            }
            if (SEEDS == 1) {
                simulation.world.trace().forEach(System.out::println);
            }
        }
        System.out.println("Simulated " + SEEDS + " seeds: " + tally);
        assertThat(failures).isEmpty();
        if (SEEDS >= 1000) {
            for (String event : List.of(
                    "write",
                    "read",
                    "copy",
                    "copy-back",
                    "shared page",
                    "rename",
                    "link",
                    "lock conflict",
                    "SMB claim",
                    "SMB lock conflict",
                    "lease",
                    "LOCKED",
                    "IN_USE",
                    "power cut",
                    "failed sync",
                    "handed back",
                    "set aside",
                    "stayed home",
                    "snapshot",
                    "snapshot deleted",
                    "restore",
                    "mirror",
                    "NO_SPACE")) {
                assertThat(tally.get(event)).as(event).isPositive();
            }
        }
    }

    @Test
    void aSeedReplaysExactly() {
        for (long seed = 1; seed <= 5; seed++) {
            var first = new Simulation(seed, new TreeMap<>());
            var second = new Simulation(seed, new TreeMap<>());
            first.run();
            second.run();
            assertThat(second.world.trace()).hasSizeGreaterThan(100).isEqualTo(first.world.trace());
        }
    }
}
