package io.flexcache.smb.file.lock;

/** Bytes of a file. Both numbers are unsigned, and a range of no bytes lies between two. */
public record Range(long offset, long length) {
    long last() {
        return offset + length - 1;
    }

    boolean wraps() {
        return length != 0 && Long.compareUnsigned(last(), offset) < 0;
    }

    /** MS-FSA section 2.1.4.10. */
    boolean overlaps(Range other) {
        return !isBeforeAll()
                && !other.isBeforeAll()
                && Long.compareUnsigned(offset, other.last()) <= 0
                && Long.compareUnsigned(other.offset, last()) <= 0;
    }

    private boolean isBeforeAll() {
        return offset == 0 && length == 0;
    }
}
