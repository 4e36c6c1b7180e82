package io.flexcache.smb.file.notify;

/** Counts the notices that all watches together keep for clients who have yet to ask. Only the server's loop may call it. */
final class Backlog {
    /** Past this a watch drops what it has, and its client lists the directory. */
    static final long MAX_BYTES = 16 << 20;

    private long bytes;

    void add(long more) {
        bytes += more;
    }

    boolean isFull() {
        return bytes >= MAX_BYTES;
    }
}
