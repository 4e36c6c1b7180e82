package io.flexcache.operator.reconcile;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

class VerdictTest {
    private static final Verdict CLEAN = Verdict.removeStorage("It has left.");
    private static final Verdict DRAINING = new Verdict("Draining", "1 MiB to go.");

    @Test
    void aResourceGoesOnlyOnceEveryConstituentMay() {
        Verdict dirty = Verdict.blocked("DirtyData", "1 MiB is dirty", "Restore the link", "lose it");
        Verdict held = Verdict.together(Map.of("a", CLEAN, "b", DRAINING, "c", dirty));
        assertThat(held.reason()).isEqualTo("DirtyData");
        assertThat(held.message()).startsWith("c: ").contains("2 of 3");
        assertThat(Verdict.together(Map.of("a", CLEAN, "b", DRAINING)).reason()).isEqualTo("Draining");
        assertThat(Verdict.together(Map.of("a", CLEAN, "b", CLEAN))).isEqualTo(CLEAN);
        assertThat(Verdict.together(Map.of("a", dirty))).isEqualTo(dirty);
    }
}
