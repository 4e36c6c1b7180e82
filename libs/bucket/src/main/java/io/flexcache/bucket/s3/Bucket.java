package io.flexcache.bucket.s3;

import io.flexcache.admin.api.BucketAddress;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.MultipartUpload;

/** The objects beneath one prefix. Keys leave the prefix out. Calls block, fail with a {@link BucketError}, and are for any thread. */
public final class Bucket implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(1);
    private static final String BYTES = "application/octet-stream";

    /** One line of a listing. */
    public record Listed(String key, long bytes, String tag) {}

    /** Reads an answer's body, and may be given it again from another place. */
    public interface Body {
        /** Where in the object it wants to go on. */
        long position();

        void read(InputStream in) throws IOException;
    }

    /** The bytes fail their check. */
    public static final class WrongBody extends IOException {
        private static final long serialVersionUID = 1;

        public WrongBody() {
            super("what it sends is damaged");
        }
    }

    private final BucketAddress address;
    private final S3Client client;
    private final Retries retries;
    private final Duration patience;

    public Bucket(BucketAddress address, BucketAccess access) {
        this(address, Clients.of(address, access), new Retries(address), PATIENCE);
    }

    private Bucket(BucketAddress address, S3Client client, Retries retries, Duration patience) {
        this.address = address;
        this.client = client;
        this.retries = retries;
        this.patience = patience;
    }

    /** The same connections, with calls that give up after so long without progress. */
    public Bucket within(Duration time) {
        return new Bucket(address, client, retries, time);
    }

    public BucketAddress address() {
        return address;
    }

    private <T> T call(String key, Retries.Request<T> request) {
        return retries.run(key, patience, () -> 0, request);
    }

    private String full(String key) {
        return address.prefix() + key;
    }

    public void put(String key, byte[] content, int length) {
        String sum = md5(content, length);
        call(
                key,
                () -> client.putObject(
                        put -> put.bucket(address.bucket()).key(full(key)).contentMD5(sum), body(content, length)));
    }

    private static RequestBody body(byte[] content, int length) {
        return RequestBody.fromContentProvider(() -> new ByteArrayInputStream(content, 0, length), length, BYTES);
    }

    private static String md5(byte[] content, int length) {
        MessageDigest digest;
        try {
            digest = MessageDigest.getInstance("MD5");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has MD5", e);
        }
        digest.update(content, 0, length);
        return Base64.getEncoder().encodeToString(digest.digest());
    }

    /** An object that is sent in parts, of at least 5 MiB but for the last. It appears when it is completed. */
    public final class Upload implements AutoCloseable {
        private final String key;
        private final String id;
        private final List<CompletedPart> parts = new ArrayList<>();
        private long bytes;
        private boolean completed;

        private Upload(String key) {
            this.key = key;
            id = call(
                            key,
                            () -> client.createMultipartUpload(
                                    upload -> upload.bucket(address.bucket()).key(full(key))))
                    .uploadId();
        }

        public void add(byte[] content, int length) {
            int number = parts.size() + 1;
            String sum = md5(content, length);
            String tag = call(
                            key,
                            () -> client.uploadPart(
                                    part -> part.bucket(address.bucket())
                                            .key(full(key))
                                            .uploadId(id)
                                            .partNumber(number)
                                            .contentMD5(sum),
                                    body(content, length)))
                    .eTag();
            parts.add(CompletedPart.builder().partNumber(number).eTag(tag).build());
            bytes += length;
        }

        public void complete() {
            try {
                call(
                        key,
                        () -> client.completeMultipartUpload(upload -> upload.bucket(address.bucket())
                                .key(full(key))
                                .uploadId(id)
                                .multipartUpload(all -> all.parts(parts))));
            } catch (BucketError e) {
                // A try whose answer was lost may have completed it.
                if (e.kind() != BucketError.Kind.MISSING || !size(key).equals(Optional.of(bytes))) {
                    throw e;
                }
            }
            completed = true;
        }

        @Override
        public void close() {
            try {
                if (!completed) {
                    within(Duration.ZERO).abort(key, id);
                }
            } catch (BucketError _) {
                // A later sweep finds it.
            }
        }
    }

    public Upload upload(String key) {
        return new Upload(key);
    }

    private void abort(String key, String id) {
        call(
                key,
                () -> client.abortMultipartUpload(
                        upload -> upload.bucket(address.bucket()).key(full(key)).uploadId(id)));
    }

    /** Ends up to a thousand uploads beneath a folder that were begun, and that nobody will complete. */
    public void abortUploads(String folder, Predicate<String> abandoned) {
        for (MultipartUpload upload : call(
                        folder,
                        () -> client.listMultipartUploads(
                                list -> list.bucket(address.bucket()).prefix(full(folder))))
                .uploads()) {
            String key = upload.key().substring(address.prefix().length());
            if (abandoned.test(key)) {
                unlessMissing(() -> {
                    abort(key, upload.uploadId());
                    return true;
                });
            }
        }
    }

    /** Reads from the body's position up to {@code end}. */
    public void read(String key, long end, Body body) {
        retries.run(key, patience, body::position, () -> {
            String range = "bytes=%d-%d".formatted(body.position(), end - 1);
            var in = client.getObject(
                    get -> get.bucket(address.bucket()).key(full(key)).range(range));
            try {
                if (!Objects.equals(in.response().contentLength(), end - body.position())) {
                    throw new WrongBody();
                }
                body.read(in);
            } catch (IOException | RuntimeException e) {
                in.abort();
                throw e;
            }
            in.close();
            return true;
        });
    }

    /** A small object, or nothing if it is missing. {@code open} gives nothing for bytes that are damaged. */
    public <T> Optional<T> get(String key, int maxBytes, Function<byte[], Optional<T>> open) {
        return unlessMissing(() -> call(key, () -> {
            try (var in = client.getObject(get -> get.bucket(address.bucket()).key(full(key)))) {
                return open.apply(in.readNBytes(maxBytes)).orElseThrow(WrongBody::new);
            }
        }));
    }

    public Optional<Long> size(String key) {
        return unlessMissing(() -> call(
                        key,
                        () -> client.headObject(
                                head -> head.bucket(address.bucket()).key(full(key))))
                .contentLength());
    }

    private static <T> Optional<T> unlessMissing(Supplier<T> call) {
        try {
            return Optional.of(call.get());
        } catch (BucketError e) {
            if (e.kind() == BucketError.Kind.MISSING) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Hands over the keys beneath a folder, a page of up to a thousand at a time. */
    public void list(String folder, Consumer<List<Listed>> pages) {
        String token = null;
        do {
            String from = token;
            ListObjectsV2Response page = call(folder, () -> {
                ListObjectsV2Response answer = client.listObjectsV2(list ->
                        list.bucket(address.bucket()).prefix(full(folder)).continuationToken(from));
                if (answer.isTruncated() == null
                        || (answer.isTruncated() && answer.nextContinuationToken() == null)
                        || answer.contents().stream()
                                .anyMatch(object -> object.size() == null
                                        || !String.valueOf(object.key()).startsWith(full(folder)))) {
                    throw new IOException("its listing is garbled");
                }
                return answer;
            });
            pages.accept(page.contents().stream()
                    .map(object -> new Listed(
                            object.key().substring(address.prefix().length()),
                            object.size(),
                            String.valueOf(object.eTag())))
                    .toList());
            token = page.isTruncated() ? page.nextContinuationToken() : null;
        } while (token != null);
    }

    public void delete(String key) {
        unlessMissing(() -> call(
                key,
                () -> client.deleteObject(
                        delete -> delete.bucket(address.bucket()).key(full(key)))));
    }

    /** Calls that are under way fail soon. */
    @Override
    public void close() {
        retries.close();
        client.close();
    }
}
