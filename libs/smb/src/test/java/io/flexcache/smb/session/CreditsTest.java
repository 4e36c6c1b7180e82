package io.flexcache.smb.session;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** The window of message ids, and the order of changes across a failed connection. */
class CreditsTest {
    private final Credits credits = new Credits();

    @Test
    void eachIdThatWasGrantedIsGoodOnceInAnyOrder() {
        assertThat(credits.spend(1, 1)).isFalse();
        assertThat(credits.grant(4)).isEqualTo(4);
        assertThat(credits.spend(3, 2)).isTrue();
        assertThat(credits.spend(0, 1)).isTrue();
        assertThat(credits.spend(0, 1)).isFalse();
        assertThat(credits.spend(4, 1)).isFalse();
        assertThat(credits.spend(-1, 1)).isFalse();
        assertThat(credits.spend(Long.MAX_VALUE, 16)).isFalse();
    }

    @Test
    void anUnusedIdHoldsTheWindowBack() {
        assertThat(credits.grant(65_535)).isEqualTo(Credits.WINDOW - 1);
        assertThat(credits.spend(1, Credits.WINDOW - 1)).isTrue();
        assertThat(credits.grant(1)).isZero();
        assertThat(credits.spend(0, 1)).isTrue();
        assertThat(credits.grant(65_535)).isEqualTo(Credits.WINDOW);
        assertThat(credits.spend(Credits.WINDOW, Credits.WINDOW)).isTrue();
    }

    @Test
    void aReplayedChangeWaitsForTheFirstAndALateOneIsRefused() {
        var sequence = new ChannelSequence();
        assertThat(sequence.begin((short) -1, false)).isTrue();
        assertThat(sequence.begin((short) 0, true)).isFalse();
        sequence.end((short) -1);
        assertThat(sequence.begin((short) 0, true)).isTrue();
        assertThat(sequence.begin((short) -1, false)).isFalse();
    }
}
