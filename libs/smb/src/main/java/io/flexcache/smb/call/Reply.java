package io.flexcache.smb.call;

import java.nio.ByteBuffer;
import java.util.List;

/**
 * What follows a response's header. The parts are sent in order, from position to limit, and belong to the connection.
 *
 * @param parts none for the plain error response
 */
public record Reply(Status status, List<ByteBuffer> parts) {
    public static Reply of(ByteBuffer... parts) {
        return new Reply(Status.SUCCESS, List.of(parts));
    }

    public static Reply error(Status status) {
        return new Reply(status, List.of());
    }
}
