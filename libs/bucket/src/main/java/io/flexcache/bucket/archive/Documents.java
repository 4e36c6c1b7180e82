package io.flexcache.bucket.archive;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.bucket.s3.Bucket;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;

/** The small objects that anyone may read: a line of JSON, and a line with its SHA-256. */
final class Documents {
    /** Rises when an older version could misread a prefix. */
    static final int FORMAT = 1;

    private static final int MAX_BYTES = 4 << 20;
    private static final int HASH_LINE_BYTES = 65;

    private Documents() {}

    static String hash(byte[] content, int length) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update(content, 0, length);
            return HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }

    static void put(Bucket bucket, String key, Object document) {
        ObjectNode json = AdminJson.MAPPER.valueToTree(document);
        String line = json.put("format", FORMAT) + "\n";
        byte[] first = line.getBytes(StandardCharsets.UTF_8);
        byte[] whole = (line + hash(first, first.length) + "\n").getBytes(StandardCharsets.UTF_8);
        bucket.put(key, whole, whole.length);
    }

    static <T> Optional<T> get(Bucket bucket, String key, Class<T> type) {
        return bucket.get(key, MAX_BYTES, Documents::open).map(line -> {
            try {
                JsonNode json = AdminJson.MAPPER.readTree(line);
                if (json.path("format").asInt() > FORMAT) {
                    throw new UserError("%s in %s was written by a newer FlexCache. Run that version."
                            .formatted(key, bucket.address()));
                }
                return AdminJson.MAPPER.treeToValue(json, type);
            } catch (IOException e) {
                throw new UserError("%s in %s is not FlexCache's.".formatted(key, bucket.address()), e);
            }
        });
    }

    private static Optional<byte[]> open(byte[] whole) {
        int length = whole.length - HASH_LINE_BYTES;
        return length > 0
                        && new String(whole, length, HASH_LINE_BYTES, StandardCharsets.ISO_8859_1)
                                .equals(hash(whole, length) + "\n")
                ? Optional.of(Arrays.copyOf(whole, length))
                : Optional.empty();
    }
}
