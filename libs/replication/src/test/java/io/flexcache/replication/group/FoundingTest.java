package io.flexcache.replication.group;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.peering.trust.Address;
import io.flexcache.replication.talk.Member;
import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FoundingTest {
    private static final Roster ROSTER = Roster.parse("a=h:1,b=h:2");

    private static Report report(Report.State state) {
        var who = new Member("other", "1", new Address("h", 9));
        return new Report(
                who,
                state,
                "why",
                Lineage.NONE.next().next(),
                true,
                "1.0",
                7,
                new Report.Limits(1, 2),
                Report.Progress.NONE,
                List.of(who));
    }

    /** No state is a replica that cannot be reached. */
    @ParameterizedTest
    @CsvSource(textBlock = """
            a, false, EMPTY,      true
            b, false, EMPTY,      false
            a, false, ,           false
            a, false, WAITING,    false
            a, false, REBUILDING, false
            a, false, PLAIN,      false
            a, false, FENCED,     false
            b, true,  EMPTY,      true
            b, true,  ,           true
            b, true,  FENCED,     true
            a, true,  PLAIN,      false
            a, true,  LEADING,    false
            """)
    void aVolumeNeverGetsASecondGroupNorAnEmptyOne(
            String self, boolean holdsVolume, Report.State other, boolean founds) {
        var seen = new Survey.Other(
                "other", new Address("h", 9), Optional.ofNullable(other).map(FoundingTest::report), "");
        assertThat(Founding.obstacle(self, holdsVolume, ROSTER, List.of(seen)).isEmpty())
                .isEqualTo(founds);
    }

    @Test
    void aReportIsReadEvenWithALaterVersionsFields() {
        Report report = report(Report.State.LAGGING);
        assertThat(Report.decode(
                        new Decoder(report.encode(new Encoder()).number(42).toArray())))
                .isEqualTo(report);
    }
}
