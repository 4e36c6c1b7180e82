package io.flexcache.cache.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnansweredTest {
    private final Unanswered unanswered = new Unanswered();
    private final Wire.CacheMessage.Builder request = Wire.CacheMessage.newBuilder();

    private Wire.OriginMessage reply(String failure) {
        return Wire.OriginMessage.newBuilder()
                .setRequest(request.getRequest())
                .setFailure(failure)
                .build();
    }

    @Test
    void anAnswerReachesOnlyItsOwnRequest() {
        var first = unanswered.add(Wire.CacheMessage.newBuilder());
        var second = unanswered.add(request);
        unanswered.answer(reply(""));

        assertThat(first).isNotDone();
        assertThat(second).isCompletedWithValue(Optional.of(reply("")));
    }

    @ParameterizedTest
    @CsvSource({"NO_SPACE, NO_SPACE", "ONLY_A_NEWER_ORIGIN_KNOWS, IO"})
    void aRefusalKeepsItsCauseIfThatIsKnown(String sent, Failure heard) {
        var answer = unanswered.add(request);
        unanswered.answer(reply(sent));

        assertThat(VolumeException.failureOf(answer.exceptionNow())).isEqualTo(heard);
    }

    @Test
    void aRequestThatIsMadeAgainOnHearingOfTheLossIsNotLostWithIt() {
        var lost = unanswered.add(Wire.CacheMessage.newBuilder());
        var again = lost.thenCompose(_ -> unanswered.add(request));
        unanswered.abandon();
        assertThat(lost).isCompletedWithValue(Optional.empty());

        unanswered.answer(reply(""));
        assertThat(again).isCompletedWithValue(Optional.of(reply("")));
    }
}
