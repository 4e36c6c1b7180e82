package io.flexcache.smb.wire;

import io.flexcache.smb.call.Command;
import io.flexcache.volume.Volume;
import org.jspecify.annotations.Nullable;

/** How large each request is, and what it says of the data that it brings or wants (MS-SMB2 section 2.2). */
public final class Sizes {
    /** What one credit pays for. */
    public static final int CREDIT_BYTES = 64 << 10;

    /** Linux reads ahead by the size of one read, so with less the server and the client take turns. */
    private static final int MAX_READ_BYTES = 4 << 20;

    private static final int LEASE_ACKNOWLEDGMENT = 36;

    private Sizes() {}

    /** Whether the request has its command's structure size, and all of its fixed part. */
    public static boolean isWhole(Message message) {
        Command command = message.command();
        int stated = message.bytes().getChar(Header.BYTES);
        return command != null
                && (stated == structure(command) || (command == Command.OPLOCK_BREAK && stated == LEASE_ACKNOWLEDGMENT))
                && message.bytes().limit() >= Header.BYTES + (stated & ~1);
    }

    private static int structure(Command command) {
        return switch (command) {
            case NEGOTIATE -> 36;
            case SESSION_SETUP -> 25;
            case LOGOFF, TREE_DISCONNECT, CANCEL, ECHO -> 4;
            case TREE_CONNECT -> 9;
            case CREATE, IOCTL -> 57;
            case CLOSE, FLUSH, OPLOCK_BREAK -> 24;
            case READ, WRITE -> 49;
            case LOCK -> 48;
            case QUERY_DIRECTORY, SET_INFO -> 33;
            case CHANGE_NOTIFY -> 32;
            case QUERY_INFO -> 41;
        };
    }

    /** The data that a whole request brings. */
    public static long brought(Message message) {
        return switch (message.command()) {
            case WRITE, SET_INFO -> length(message, 4);
            case QUERY_INFO -> length(message, 12);
            case IOCTL -> length(message, 28) + length(message, 40);
            case null, default -> 0;
        };
    }

    /** The most data that a whole request wants back. */
    public static long wanted(Message message) {
        return switch (message.command()) {
            case READ, QUERY_INFO, CHANGE_NOTIFY -> length(message, 4);
            case QUERY_DIRECTORY -> length(message, 28);
            case IOCTL -> length(message, 32) + length(message, 44);
            case null, default -> 0;
        };
    }

    /** The most data that a request may bring or want, in a dialect with large transfers. */
    public static int most(@Nullable Command command) {
        return command == Command.READ ? MAX_READ_BYTES : Volume.MAX_TRANSFER_BYTES;
    }

    private static long length(Message message, int indexInBody) {
        return Integer.toUnsignedLong(message.bytes().getInt(Header.BYTES + indexInBody));
    }
}
