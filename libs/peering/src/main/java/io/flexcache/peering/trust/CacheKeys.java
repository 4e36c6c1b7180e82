package io.flexcache.peering.trust;

import io.flexcache.peering.PeerId;
import io.flexcache.volume.Bytes;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A cache's key and what enrolment told it. The key is stored before enrolment begins, so that a cache which crashes
 * halfway can enrol again.
 *
 * @param certificate the cache's own signature on its key until it is enrolled
 */
public record CacheKeys(
        PrivateKey key,
        X509Certificate certificate,
        @Nullable Enrolment enrolment) {
    /** The origin that a cache belongs to for good, and where it was last found. */
    public record Enrolment(UUID volumeId, PeerId peer, Bytes authority, Address address) {}

    public static CacheKeys create(Instant now) {
        KeyPair pair = Certificates.newKey();
        return new CacheKeys(
                pair.getPrivate(),
                Certificates.sign(
                        Certificates.CACHE, pair.getPrivate(), Certificates.CACHE, pair.getPublic(), now, now),
                null);
    }

    public static CacheKeys load(byte[] saved) {
        return KeyFile.read(
                saved,
                file -> new CacheKeys(
                        Certificates.privateKey(file.bytes("key")),
                        Certificates.certificate(file.bytes("certificate")),
                        file.text("volume").isEmpty()
                                ? null
                                : new Enrolment(
                                        UUID.fromString(file.text("volume")),
                                        new PeerId(Long.parseLong(file.text("peer"))),
                                        Bytes.of(file.bytes("authority")),
                                        Address.parse(file.text("address")))));
    }

    public byte[] save() {
        KeyFile file =
                new KeyFile().with("key", key.getEncoded()).with("certificate", Certificates.encoded(certificate));
        if (enrolment != null) {
            file.with("volume", enrolment.volumeId)
                    .with("peer", enrolment.peer.value())
                    .with("authority", enrolment.authority.toArray())
                    .with("address", enrolment.address);
        }
        return file.save();
    }

    public Authority.Credentials credentials() {
        return new Authority.Credentials(key, List.of(certificate));
    }

    @Override
    public String toString() {
        return "a cache's keys";
    }
}
