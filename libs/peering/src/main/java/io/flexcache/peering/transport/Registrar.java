package io.flexcache.peering.transport;

import io.flexcache.peering.PeerId;
import io.flexcache.volume.Bytes;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** Who is enrolled, by the fingerprint of their key. It is called on the origin's loop. */
public interface Registrar {
    UUID volumeId();

    Optional<PeerId> find(Bytes key);

    /** Gives the key's peer once that is durable; for a new key the passphrase must be an open offer's. */
    CompletableFuture<PeerId> enrol(Bytes key, Bytes passphrase);
}
