package io.flexcache.peering.trust;

import io.flexcache.volume.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** Making, reading and checking keys and certificates. A subject says what its holder is: origin, cache or authority. */
public final class Certificates {
    public static final String ORIGIN = "CN=flexcache-origin";
    public static final String CACHE = "CN=flexcache-cache";

    static final String AUTHORITY = "CN=flexcache-authority";
    /** Sites' clocks may differ by this much. */
    private static final Duration CLOCK_SLACK = Duration.ofDays(1);

    private Certificates() {}

    static KeyPair newKey() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(new ECGenParameterSpec("secp256r1"));
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has P-256", e);
        }
    }

    static X509Certificate sign(
            String issuer, PrivateKey signer, String subject, PublicKey key, Instant now, Instant end) {
        try {
            byte[] encoded = new JcaX509v3CertificateBuilder(
                            new X500Name(issuer),
                            new BigInteger(100, new SecureRandom()),
                            Date.from(now.minus(CLOCK_SLACK)),
                            Date.from(end),
                            new X500Name(subject),
                            key)
                    .addExtension(Extension.basicConstraints, true, new BasicConstraints(subject.equals(AUTHORITY)))
                    .build(new JcaContentSignerBuilder("SHA256withECDSA").build(signer))
                    .getEncoded();
            return certificate(encoded);
        } catch (IOException | OperatorCreationException e) {
            throw new IllegalStateException("Cannot sign a certificate", e);
        }
    }

    /** Throws unless the authority gave this certificate to such a subject, and it has not ended. */
    public static void check(X509Certificate certificate, String subject, X509Certificate authority, Instant now)
            throws CertificateException {
        try {
            certificate.verify(authority.getPublicKey());
        } catch (GeneralSecurityException e) {
            throw new CertificateException("its certificate is not from this volume's origin", e);
        }
        if (!certificate.getSubjectX500Principal().getName().equals(subject)) {
            throw new CertificateException("its certificate is for another role");
        }
        certificate.checkValidity(Date.from(now));
    }

    /** Whether less than a third of its life is left. */
    public static boolean isDue(X509Certificate certificate, Instant now) {
        Instant end = certificate.getNotAfter().toInstant();
        return now.isAfter(end.minus(Duration.between(issued(certificate), end).dividedBy(3)));
    }

    /** To the second. */
    public static Instant issued(X509Certificate certificate) {
        return certificate.getNotBefore().toInstant().plus(CLOCK_SLACK);
    }

    public static X509Certificate certificate(byte[] encoded) {
        try {
            return (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(encoded));
        } catch (CertificateException e) {
            throw new IllegalArgumentException("Not a certificate", e);
        }
    }

    public static byte[] encoded(X509Certificate certificate) {
        try {
            return certificate.getEncoded();
        } catch (CertificateException e) {
            throw new IllegalStateException("A certificate that was read can be written", e);
        }
    }

    static PrivateKey privateKey(byte[] encoded) {
        try {
            return KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(encoded));
        } catch (GeneralSecurityException e) {
            throw new IllegalArgumentException("Not a private key", e);
        }
    }

    public static Bytes fingerprint(PublicKey key) {
        return sha256(Bytes.of(key.getEncoded()));
    }

    public static Bytes sha256(Bytes bytes) {
        try {
            return Bytes.of(MessageDigest.getInstance("SHA-256").digest(bytes.toArray()));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }
}
