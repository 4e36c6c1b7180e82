package io.flexcache.bucket.s3;

import io.flexcache.admin.api.BucketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.stream.Stream;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** Makes the SDK's client so that any S3 service takes its requests. */
final class Clients {
    private static final Duration CONNECTING = Duration.ofSeconds(5);
    private static final Duration SILENCE = Duration.ofSeconds(30);
    /** A socket has no timeout for writing. This one lets a part of 8 MiB through at 14 KiB a second. */
    private static final Duration LONGEST_REQUEST = Duration.ofMinutes(10);

    private static final int MAX_CONNECTIONS = 32;

    private Clients() {}

    static S3Client of(BucketAddress address, BucketAccess access) {
        var http = Apache5HttpClient.builder()
                .connectionTimeout(CONNECTING)
                .socketTimeout(SILENCE)
                .maxConnections(MAX_CONNECTIONS)
                .expectContinueEnabled(false);
        access.trust().ifPresent(trusted -> http.tlsTrustManagersProvider(() -> trusted));
        String region = Stream.of(address.region(), System.getenv("AWS_REGION"), System.getenv("AWS_DEFAULT_REGION"))
                .filter(name -> name != null && !name.isEmpty())
                .findFirst()
                .orElse(Region.US_EAST_1.id());
        var client = S3Client.builder()
                .httpClientBuilder(http)
                .credentialsProvider(access::resolve)
                .region(Region.of(region))
                .putAuthScheme(new SignedBySum())
                .defaultsMode(DefaultsMode.LEGACY)
                // Many services refuse the SDK's newer checksums. All take Content-MD5.
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
                .serviceConfiguration(s3 -> s3.chunkedEncodingEnabled(false))
                .overrideConfiguration(calls ->
                        calls.retryStrategy(AwsRetryStrategy.doNotRetry()).apiCallAttemptTimeout(LONGEST_REQUEST));
        return (address.endpoint().isEmpty()
                        ? client.crossRegionAccessEnabled(address.region().isEmpty())
                        : client.endpointOverride(URI.create(address.endpoint()))
                                .forcePathStyle(true))
                .build();
    }
}
