package io.flexcache.e2e.node;

import io.flexcache.admin.api.BucketAddress;
import io.flexcache.admin.api.BucketKeys;
import io.flexcache.admin.text.Addresses;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import javax.net.ssl.SSLHandshakeException;

/** MinIO as a process, with one empty bucket. {@code make bucket-programs} fetches it. */
public final class S3Server implements AutoCloseable {
    public static final String BUCKET = "vault";
    public static final BucketKeys KEYS = new BucketKeys("keeper", "of-the-only-copy", null, null);

    /** The keys for a process, which is to look nowhere else. */
    public static final Map<String, String> ENVIRONMENT = Map.of(
            "AWS_ACCESS_KEY_ID", KEYS.accessKeyId(),
            "AWS_SECRET_ACCESS_KEY", KEYS.secretAccessKey(),
            "AWS_EC2_METADATA_DISABLED", "true");

    private final InetSocketAddress address;
    private final String scheme;
    private final Child child;

    public S3Server(Path folder) {
        this(folder, "http");
    }

    /** It speaks TLS with the key and certificate that {@link SelfSigned} has put beside that one. */
    public static S3Server withTls(Path folder, Path certificate) throws IOException {
        Path own = Files.createDirectories(folder.resolve("certificates"));
        Files.copy(certificate, own.resolve("public.crt"));
        Files.copy(certificate.resolveSibling("key"), own.resolve("private.key"));
        return new S3Server(folder, "https");
    }

    private S3Server(Path folder, String scheme) {
        this.scheme = scheme;
        address = new InetSocketAddress(InetAddress.getLoopbackAddress(), NodeProcess.freePort());
        try {
            Files.createDirectories(folder.resolve("objects").resolve(BUCKET));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        var builder = new ProcessBuilder(
                program("minio"),
                "server",
                "--quiet",
                "--certs-dir",
                folder.resolve("certificates").toString(),
                "--address",
                Addresses.format(address),
                folder.resolve("objects").toString());
        builder.environment()
                .putAll(Map.of(
                        "MINIO_ROOT_USER", KEYS.accessKeyId(),
                        "MINIO_ROOT_PASSWORD", KEYS.secretAccessKey(),
                        "MINIO_UPDATE", "off",
                        "MINIO_BROWSER", "off",
                        // Or it refuses a folder on the root disk.
                        "MINIO_CI_CD", "on"));
        child = new Child(builder, folder.resolve("server.log"));
        Waiting.until(Duration.ofMinutes(1), this::isReady, () -> "MinIO did not start:\n" + child.output());
    }

    public static String program(String name) {
        Path file = Checkout.file("target/buckets/bin/" + name);
        if (!Files.isExecutable(file)) {
            throw new IllegalStateException(file + " is missing; run make bucket-programs");
        }
        return file.toString();
    }

    private boolean isReady() {
        try {
            var call = (HttpURLConnection)
                    URI.create(endpoint() + "/minio/health/cluster").toURL().openConnection();
            return call.getResponseCode() == HttpURLConnection.HTTP_OK;
        } catch (SSLHandshakeException _) {
            // Clients repeat their requests until the rest of it is up.
            return true;
        } catch (IOException _) {
            return false;
        }
    }

    public InetSocketAddress address() {
        return address;
    }

    public String endpoint() {
        return scheme + "://" + Addresses.format(address);
    }

    public BucketAddress prefix(String name) {
        return new BucketAddress("s3://%s/%s".formatted(BUCKET, name), endpoint(), "");
    }

    /** An origin whose own bucket that is. */
    public static NodeProcess using(NodeProcess origin, BucketAddress prefix) {
        return origin.environment(ENVIRONMENT).flags("--bucket", prefix.url(), "--bucket-endpoint", prefix.endpoint());
    }

    /** flexcache backup, with the flags and keys for that prefix. */
    public static ProcessBuilder backup(BucketAddress prefix, Object... arguments) {
        ProcessBuilder builder = Checkout.flexcache(Stream.of(
                        Stream.of("backup"),
                        Stream.of(arguments),
                        Stream.of("--bucket", prefix.url(), "--endpoint", prefix.endpoint()))
                .flatMap(part -> part.map(String::valueOf))
                .toList());
        builder.environment().putAll(ENVIRONMENT);
        return builder;
    }

    @Override
    public void close() {
        child.kill();
    }
}
