package io.flexcache.smb.file.field;

/** A list whose entries each begin with the distance to the next, as most of MS-FSCC's do. */
public final class Chain {
    private final Out out = new Out();
    private final int alignment;
    private final int mostBytes;
    private int last = -1;

    public Chain(int alignment, int mostBytes) {
        this.alignment = alignment;
        this.mostBytes = mostBytes;
    }

    /** Adds an entry, given without that distance, and says whether there was room. */
    public boolean add(Out entry) {
        int start = (out.size() + alignment - 1) & -alignment;
        if ((long) start + Integer.BYTES + entry.size() > mostBytes) {
            return false;
        }
        if (last >= 0) {
            out.set32(last, start - last);
        }
        last = start;
        out.align(alignment).int32(0).add(entry);
        return true;
    }

    public boolean isEmpty() {
        return last < 0;
    }

    public int roomBytes() {
        return mostBytes - out.size();
    }

    public Out out() {
        return out;
    }
}
