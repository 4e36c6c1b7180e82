package io.flexcache.nfs.security;

import io.flexcache.volume.UserError;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Map;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;

/** Reads a certificate's private key, in any of the forms that OpenSSL and cert-manager write. */
final class PemKeys {
    private static final Map<String, String> SIGNATURES =
            Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");

    private PemKeys() {}

    /** Throws a {@link UserError} unless it is that certificate's. Java would serve with any key, and only clients would notice. */
    static PrivateKey of(byte[] pem, X509Certificate certificate) {
        String algorithm = certificate.getPublicKey().getAlgorithm();
        try {
            PrivateKey key = KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(encoded(pem)));
            var signature = Signature.getInstance(SIGNATURES.getOrDefault(algorithm, algorithm));
            signature.initSign(key);
            byte[] signed = signature.sign();
            signature.initVerify(certificate.getPublicKey());
            if (!signature.verify(signed)) {
                throw new SignatureException();
            }
            return key;
        } catch (GeneralSecurityException e) {
            throw new UserError("the key is not that certificate's", e);
        }
    }

    private static byte[] encoded(byte[] pem) {
        try (var parser =
                new PEMParser(new StringReader(new String(pem, StandardCharsets.UTF_8).replace("\uFEFF", "")))) {
            for (Object found = parser.readObject(); found != null; found = parser.readObject()) {
                if ((found instanceof PEMKeyPair pair ? pair.getPrivateKeyInfo() : found)
                        instanceof PrivateKeyInfo key) {
                    return key.getEncoded();
                }
            }
            throw new UserError("its key file holds no private key in PEM form without a password");
        } catch (IOException | IllegalStateException | IllegalArgumentException e) {
            throw new UserError("its key file is damaged", e);
        }
    }
}
