package io.flexcache.bucket.s3;

import io.flexcache.admin.api.BucketAddress;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import javax.net.ssl.SSLPeerUnverifiedException;
import software.amazon.awssdk.awscore.exception.AwsServiceException;
import software.amazon.awssdk.core.exception.SdkException;

/**
 * Repeats a request, with its body, while the service is busy, away or garbled. The SDK would not repeat a body that breaks
 * off or is wrong, so its own retries are off. Any thread may call it.
 */
final class Retries {
    private static final long FIRST_PAUSE_MILLIS = 50;
    private static final long LONGEST_PAUSE_MILLIS = 4000;
    /** The same bytes that are wrong so often are wrong in the bucket. */
    private static final int MAX_WRONG_BODIES = 5;

    private static final Set<String> GARBLED = Set.of(
            "BadDigest",
            "IncompleteBody",
            "RequestTimeout",
            "XAmzContentSHA256Mismatch",
            "MalformedXML",
            "InvalidPart");

    /** One try. */
    interface Request<T> {
        T send() throws IOException;
    }

    private final BucketAddress address;
    private final CountDownLatch closed = new CountDownLatch(1);

    Retries(BucketAddress address) {
        this.address = address;
    }

    /** {@code progress} rises when a try has got further, and the patience then begins anew. */
    <T> T run(String key, Duration patience, LongSupplier progress, Request<T> request) {
        long failingSince = 0;
        long reached = -1;
        long pause = FIRST_PAUSE_MILLIS;
        int wrong = 0;
        while (true) {
            requireOpen(0);
            try {
                return request.send();
            } catch (IOException | SdkException | UncheckedIOException e) {
                if (progress.getAsLong() != reached) {
                    reached = progress.getAsLong();
                    failingSince = System.nanoTime();
                    pause = FIRST_PAUSE_MILLIS;
                    wrong = 0;
                }
                if (e instanceof Bucket.WrongBody && ++wrong == MAX_WRONG_BODIES) {
                    throw new BucketError(
                            BucketError.Kind.DAMAGED, "The object %s in %s is damaged.".formatted(key, address), e);
                }
                requirePassing(key, e);
                if (System.nanoTime() - failingSince > patience.toNanos()) {
                    throw unusable("it cannot be reached (%s)".formatted(ErrorLine.cause(e)), e);
                }
            }
            requireOpen(ThreadLocalRandom.current().nextLong(pause / 2, pause));
            pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS);
        }
    }

    private void requirePassing(String key, Exception e) {
        if (e instanceof AwsServiceException refusal) {
            String code = String.valueOf(refusal.awsErrorDetails().errorCode());
            int status = refusal.statusCode();
            if (code.equals("NoSuchBucket")) {
                throw unusable("there is no bucket \"%s\". Create it first".formatted(address.bucket()), e);
            }
            if (status == 404 || status == 416) {
                throw new BucketError(
                        status == 404 ? BucketError.Kind.MISSING : BucketError.Kind.DAMAGED,
                        "The object %s in %s is %s.".formatted(key, address, status == 404 ? "missing" : "too short"),
                        e);
            }
            if (status < 500 && status != 429 && status != 408 && !GARBLED.contains(code)) {
                throw unusable(explain(code, refusal), e);
            }
        }
        for (Throwable cause = e; cause != null; cause = cause.getCause()) {
            if (cause instanceof CertificateException || cause instanceof SSLPeerUnverifiedException) {
                throw unusable(
                        "its certificate is not trusted (%s). Give its authority in AWS_CA_BUNDLE, or as ca.crt beside the keys, and start again"
                                .formatted(ErrorLine.cause(e)),
                        e);
            }
        }
    }

    private static String explain(String code, AwsServiceException refusal) {
        return switch (code) {
            case "InvalidAccessKeyId" -> "the service does not know the access key id";
            case "SignatureDoesNotMatch" -> "the secret access key is wrong";
            case "AccessDenied" -> "the keys lack the right to list, read, write or delete there";
            default ->
                "it answers %d %s: %s"
                        .formatted(
                                refusal.statusCode(),
                                Bytes.of(code),
                                Bytes.of(
                                        String.valueOf(refusal.awsErrorDetails().errorMessage())));
        };
    }

    private BucketError unusable(String why, Throwable cause) {
        return new BucketError(BucketError.Kind.UNUSABLE, "Cannot use %s: %s.".formatted(address, why), cause);
    }

    private void requireOpen(long afterMillis) {
        try {
            if (closed.await(afterMillis, TimeUnit.MILLISECONDS)) {
                throw new BucketError(BucketError.Kind.UNUSABLE, "The work with %s was stopped.".formatted(address));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw unusable("the wait for it was interrupted", e);
        }
    }

    void close() {
        closed.countDown();
    }
}
