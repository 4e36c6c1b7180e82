package io.flexcache.volume;

/** An inode's number, which is never reused within a volume. */
public record InodeId(long value) implements Comparable<InodeId> {
    public static final InodeId ROOT = new InodeId(1);

    @Override
    public int compareTo(InodeId other) {
        return Long.compare(value, other.value);
    }

    @Override
    public String toString() {
        return "inode " + value;
    }
}
