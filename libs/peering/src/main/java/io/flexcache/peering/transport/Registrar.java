package io.flexcache.peering.transport;

import io.flexcache.peering.PeerId;
import io.flexcache.volume.Bytes;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** Who is enrolled, by the fingerprint of their key. It is called on the origin's loop. */
public interface Registrar {
    UUID volumeId();

    Optional<PeerId> find(Bytes key);

    /** Enrols a key that the authority certified at that time, if its enrolment under that number was lost. */
    default Optional<PeerId> takeBack(Bytes key, PeerId claimed, Instant certified) {
        return Optional.empty();
    }

    /** Why that key, known or not, is to look elsewhere for now. Unlike a refusal, this leaves a cache as it is. */
    default Optional<String> whyNotHere(Bytes key) {
        return Optional.empty();
    }

    /** The origin's era, for a peer that is a mirror. */
    default Optional<Long> eraForMirror(PeerId peer) {
        return Optional.empty();
    }

    /** Gives the key's peer once that is durable; for a new key the passphrase must be an open offer's. */
    CompletableFuture<PeerId> enrol(Bytes key, Bytes passphrase);
}
