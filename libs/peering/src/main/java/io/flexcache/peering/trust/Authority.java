package io.flexcache.peering.trust;

import io.flexcache.volume.Bytes;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** The origin's own certificate authority. It lasts as long as the volume. Any thread may call it. */
public record Authority(PrivateKey key, X509Certificate certificate) {
    public static final Duration CERTIFICATE_LIFE = Duration.ofDays(90);

    /** What one end shows in a handshake. */
    public record Credentials(PrivateKey key, List<X509Certificate> chain) {}

    public static Authority create(Instant now) {
        KeyPair pair = Certificates.newKey();
        Instant end = now.plus(Duration.ofDays(100L * 365));
        return new Authority(
                pair.getPrivate(),
                Certificates.sign(
                        Certificates.AUTHORITY, pair.getPrivate(), Certificates.AUTHORITY, pair.getPublic(), now, end));
    }

    public static Authority load(byte[] saved) {
        return KeyFile.read(
                saved,
                file -> new Authority(
                        Certificates.privateKey(file.bytes("key")),
                        Certificates.certificate(file.bytes("certificate"))));
    }

    public byte[] save() {
        return new KeyFile()
                .with("key", key.getEncoded())
                .with("certificate", Certificates.encoded(certificate))
                .save();
    }

    public Bytes fingerprint() {
        return Certificates.fingerprint(certificate.getPublicKey());
    }

    public X509Certificate certify(String subject, PublicKey holder, Instant now) {
        return Certificates.sign(Certificates.AUTHORITY, key, subject, holder, now, now.plus(CERTIFICATE_LIFE));
    }

    /** A new key for the origin's end of links; it is never stored. */
    public Credentials originCredentials(Instant now) {
        KeyPair pair = Certificates.newKey();
        return new Credentials(
                pair.getPrivate(), List.of(certify(Certificates.ORIGIN, pair.getPublic(), now), certificate));
    }

    @Override
    public String toString() {
        return "an authority";
    }
}
