package io.flexcache.admin.api;

import static java.util.Objects.requireNonNullElse;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import org.jspecify.annotations.Nullable;

/**
 * A prefix in a bucket of an S3 service.
 *
 * @param url like s3://NAME/PREFIX
 * @param endpoint empty for Amazon's
 * @param region empty if the service needs none, or finds it
 */
public record BucketAddress(String url, String endpoint, String region) {
    public static final String URL =
            "s3://[a-z0-9][a-z0-9._-]{1,61}[a-z0-9](/[A-Za-z0-9_][A-Za-z0-9_.=+-]{0,99}){0,8}/?";
    public static final String ENDPOINT =
            "https?://([A-Za-z0-9][A-Za-z0-9.-]{0,252}|\\[[0-9A-Fa-f:.]{2,45}\\])(:[0-9]{1,5})?/?";
    public static final String REGION = "[A-Za-z0-9][A-Za-z0-9_-]{0,62}";

    private static final String SCHEME = "s3://";

    /** Throws a {@link UserError} for a part that is wrong. */
    public BucketAddress {
        url = checked(
                url,
                URL,
                "\"%s\" is no bucket; write it like s3://NAME/PREFIX, with letters, digits, '.', '_' and '-'");
        endpoint = checked(
                endpoint, "(" + ENDPOINT + ")?", "\"%s\" is no endpoint; write it like https://s3.example.com:9000");
        region = checked(region, "(" + REGION + ")?", "\"%s\" is no region; write it like eu-west-1");
    }

    private static String checked(@Nullable String given, String pattern, String refusal) {
        String text = requireNonNullElse(given, "");
        if (!text.matches(pattern)) {
            throw new UserError(refusal.formatted(Bytes.of(text)));
        }
        return text.replaceFirst("/$", "");
    }

    public String bucket() {
        return url.substring(SCHEME.length()).replaceFirst("/.*", "");
    }

    /** Empty, or with a slash at its end. */
    public String prefix() {
        return (url + "/").substring(SCHEME.length() + bucket().length() + 1);
    }

    @Override
    public String toString() {
        return endpoint.isEmpty() ? url : url + " at " + endpoint;
    }
}
