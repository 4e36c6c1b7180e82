package io.flexcache.bucket.s3;

import io.flexcache.admin.api.BucketKeys;
import io.flexcache.volume.UserError;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Optional;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentials;
import software.amazon.awssdk.auth.credentials.AwsCredentialsProvider;
import software.amazon.awssdk.auth.credentials.AwsSessionCredentials;
import software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.exception.SdkException;

/**
 * Keys for an S3 service, and whom to trust for its certificate.
 *
 * @param authorities in PEM; null for Java's
 */
public record BucketAccess(
        AwsCredentialsProvider keys, @Nullable String authorities) {
    private static final String KEY_ID = "AWS_ACCESS_KEY_ID";
    private static final String SECRET = "AWS_SECRET_ACCESS_KEY";
    private static final String TOKEN = "AWS_SESSION_TOKEN";
    private static final int MAX_FILE_BYTES = 1 << 20;

    public static BucketAccess of(BucketKeys given) {
        AwsCredentials keys = keys(given.accessKeyId(), given.secretAccessKey(), given.sessionToken());
        return new BucketAccess(StaticCredentialsProvider.create(keys), given.authorities());
    }

    /** From the process's AWS variables and files, or its machine's role. Nothing is looked up before the first request. */
    public static BucketAccess usual() {
        return new BucketAccess(
                DefaultCredentialsProvider.builder().build(),
                Optional.ofNullable(System.getenv("AWS_CA_BUNDLE"))
                        .filter(file -> !file.isEmpty())
                        .map(file -> required(Path.of(file)))
                        .orElse(null));
    }

    /** From a folder with a file for each variable, as a Secret is mounted. The keys are read again at each request. */
    public static BucketAccess in(Path folder) {
        AwsCredentialsProvider keys = () -> keys(
                required(folder.resolve(KEY_ID)), required(folder.resolve(SECRET)), optional(folder.resolve(TOKEN)));
        return new BucketAccess(keys, optional(folder.resolve("ca.crt")));
    }

    private static AwsCredentials keys(@Nullable String id, @Nullable String secret, @Nullable String token) {
        if (id == null || secret == null || !id.matches("[!-~]+") || secret.isBlank()) {
            throw new UserError("A bucket's keys need an access key id, without spaces, and a secret access key.");
        }
        return token == null || token.isEmpty()
                ? AwsBasicCredentials.create(id, secret)
                : AwsSessionCredentials.create(id, secret, token);
    }

    private static @Nullable String optional(Path file) {
        return Files.exists(file) ? required(file) : null;
    }

    private static String required(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(MAX_FILE_BYTES), StandardCharsets.ISO_8859_1)
                    // Keys and PEM are ASCII. The rest is an editor's byte-order mark, or the zeros of UTF-16.
                    .replaceAll("[^\\s!-~]", "")
                    .strip();
        } catch (IOException e) {
            throw new UserError("The bucket's %s is missing, or cannot be read.".formatted(file), e);
        }
    }

    /** The keys as they are now, to be handed to a node. */
    public BucketKeys resolved() {
        AwsCredentials found = resolve();
        return new BucketKeys(
                found.accessKeyId(),
                found.secretAccessKey(),
                found instanceof AwsSessionCredentials session ? session.sessionToken() : null,
                authorities);
    }

    AwsCredentials resolve() {
        try {
            return keys.resolveCredentials();
        } catch (SdkException e) {
            throw new BucketError(
                    BucketError.Kind.UNUSABLE,
                    "There are no keys for the bucket. Set %s and %s, or AWS_PROFILE.".formatted(KEY_ID, SECRET),
                    e);
        }
    }

    Optional<TrustManager[]> trust() {
        if (authorities == null) {
            return Optional.empty();
        }
        try {
            KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
            trusted.load(null, null);
            for (Certificate each : CertificateFactory.getInstance("X.509")
                    .generateCertificates(new ByteArrayInputStream(authorities.getBytes(StandardCharsets.UTF_8)))) {
                trusted.setCertificateEntry("authority " + trusted.size(), each);
            }
            if (trusted.size() == 0) {
                throw new GeneralSecurityException("there is none");
            }
            TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            factory.init(trusted);
            return Optional.of(factory.getTrustManagers());
        } catch (GeneralSecurityException | IOException e) {
            throw new UserError("The bucket's certificate authorities are not certificates in PEM.", e);
        }
    }
}
