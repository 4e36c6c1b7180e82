package io.flexcache.cache.link;

import static java.util.Objects.requireNonNull;

import io.flexcache.peering.Protocol;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Failure;
import io.flexcache.volume.VolumeException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The requests that wait for the origin's answer. Only the loop may call it. */
final class Unanswered {
    private final Map<Long, CompletableFuture<Optional<Wire.OriginMessage>>> answers = new LinkedHashMap<>();
    private long lastRequest;

    /** Numbers the request, and gives its answer. */
    CompletableFuture<Optional<Wire.OriginMessage>> add(Wire.CacheMessage.Builder request) {
        var answer = new CompletableFuture<Optional<Wire.OriginMessage>>();
        answers.put(++lastRequest, answer);
        request.setRequest(lastRequest);
        return answer;
    }

    void answer(Wire.OriginMessage message) {
        var answer = requireNonNull(answers.remove(message.getRequest()));
        if (message.getFailure().isEmpty()) {
            answer.complete(Optional.of(message));
        } else {
            answer.completeExceptionally(new VolumeException(Arrays.stream(Failure.values())
                    .filter(known -> known.name().equals(message.getFailure()))
                    .findFirst()
                    .orElse(Failure.IO)));
        }
    }

    /** Answers them all with nothing. */
    void abandon() {
        var abandoned = List.copyOf(answers.values());
        answers.clear();
        abandoned.forEach(answer -> answer.complete(Optional.empty()));
    }

    boolean isEmpty() {
        return answers.isEmpty();
    }

    /** Half the bound is kept for those that cannot wait. */
    boolean hasRoom() {
        return answers.size() < Protocol.MAX_REQUESTS / 2;
    }
}
