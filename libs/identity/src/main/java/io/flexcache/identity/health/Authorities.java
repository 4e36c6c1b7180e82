package io.flexcache.identity.health;

import io.flexcache.volume.UserError;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.TrustManagerFactory;

/** The certificate authorities that an administrator gave in a file. */
public final class Authorities {
    private Authorities() {}

    /** Trusts those alone. Throws a {@link UserError} if the content has none. */
    public static TrustManagerFactory trusting(Path file, byte[] content) {
        try {
            var store = KeyStore.getInstance(KeyStore.getDefaultType());
            store.load(null, null);
            for (Certificate each :
                    CertificateFactory.getInstance("X.509").generateCertificates(new ByteArrayInputStream(content))) {
                store.setCertificateEntry(Integer.toString(store.size()), each);
            }
            if (store.size() == 0) {
                throw new UserError(file + " holds no certificate");
            }
            var trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store);
            return trust;
        } catch (GeneralSecurityException | IOException e) {
            throw new UserError("%s holds no certificates in PEM form: %s".formatted(file, e.getMessage()), e);
        }
    }
}
