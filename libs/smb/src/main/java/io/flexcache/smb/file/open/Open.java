package io.flexcache.smb.file.open;

import io.flexcache.smb.call.FileId;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.name.Place;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Terms;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One handle (MS-SMB2 section 3.3.1.10). Only the server's loop may call it. Compared by identity. */
public final class Open {
    /** The create options that make up FileModeInformation. */
    public static final int MODES = 0x103E;

    private static final int WRITE_THROUGH = 0x2;
    public static final int DELETE_ON_CLOSE = 0x1000;

    private final Opener opener;
    private final Target target;
    private final ShareMode mode;
    private Place place;
    private Bytes stream;
    private @Nullable Tree tree;
    private long transitoryId;
    private int modes;
    private long position;
    private long reservedBytes;
    private UUID parentLeaseKey = In.NO_GUID;
    private boolean removesName;
    private boolean wasLinked;
    private boolean keepsWriteTime;
    private boolean keepsChangeTime;
    private boolean durable;
    private boolean closed;

    public Open(Opener opener, Target target, ShareMode mode, Place place, Bytes stream) {
        this.opener = opener;
        this.target = target;
        this.mode = mode;
        this.place = place;
        this.stream = stream;
    }

    /** One that is in no table, for a deletion or a notice that no handle is behind. */
    public static Open passing(Opener opener, Target target, Place place, Bytes stream) {
        var open = new Open(opener, target, new ShareMode(0, ShareMode.ALL), place, stream);
        open.markClosed();
        return open;
    }

    public FileId id() {
        return new FileId(opener.number(), transitoryId);
    }

    public Opener opener() {
        return opener;
    }

    public Target target() {
        return target;
    }

    public InodeId base() {
        return target.base();
    }

    public InodeId data() {
        return target.data();
    }

    public ShareMode mode() {
        return mode;
    }

    /** Refuses unless it has one of those rights. */
    public void require(int rights) {
        Status.ACCESS_DENIED.raiseIf(!mode.may(rights));
        Status.MEDIA_WRITE_PROTECTED.raiseIf(isReadOnly() && !mode.may(rights & ~ShareMode.CHANGING));
    }

    /** A share may become so while it is open. */
    public boolean isReadOnly() {
        return tree != null && tree.isReadOnly();
    }

    /** Who asks the volume, with the rights that were granted at the open. */
    public Caller caller() {
        return caller(terms());
    }

    public Caller caller(Terms terms) {
        int data = (mode.may(ShareMode.READS) ? AccessMask.READ_DATA : 0)
                | (mode.may(ShareMode.WRITES) ? AccessMask.WRITE_DATA : 0);
        return opener.caller(terms, mode.access() | data);
    }

    public Terms terms() {
        return keepsWriteTime ? opener.terms().and(Terms.Rule.KEEPS_TIME) : opener.terms();
    }

    /** The terms for removing or moving its name. */
    public Terms naming() {
        Terms terms = opener.terms().about(data());
        return target.isStream() ? terms.and(Terms.Rule.STREAMS) : terms;
    }

    /** Where its base stood when this server last knew. */
    public Place place() {
        return place;
    }

    void place(Place value) {
        place = value;
    }

    /** Empty unless it is of a named stream. */
    public Bytes stream() {
        return stream;
    }

    public void stream(Bytes value) {
        stream = value;
    }

    /** Null while it is kept for a client that has gone. */
    public @Nullable Tree tree() {
        return tree;
    }

    void attach(@Nullable Tree value, long newTransitoryId) {
        tree = value;
        transitoryId = newTransitoryId;
    }

    public int modes() {
        return modes;
    }

    public boolean writesThrough() {
        return (modes & WRITE_THROUGH) != 0;
    }

    public void modes(int value) {
        modes = value & MODES;
    }

    public long position() {
        return position;
    }

    public void position(long value) {
        position = value;
    }

    /** The allocation that its client asked for. It is only shown, and ends with the open. */
    public long reservedBytes() {
        return reservedBytes;
    }

    public void reservedBytes(long value) {
        reservedBytes = value;
    }

    /** The lease of its directory that its own changes do not break. */
    public UUID parentLeaseKey() {
        return parentLeaseKey;
    }

    public void parentLeaseKey(UUID value) {
        parentLeaseKey = value;
    }

    /** Whether its name, one of several that the file has, is to go when it closes. */
    public boolean removesName() {
        return removesName;
    }

    public void removesName(boolean value) {
        removesName = value;
    }

    /** Whether its file has been seen with several names. If its own is gone then, no other can be taken for it. */
    public boolean wasLinked() {
        return wasLinked;
    }

    public void markLinked() {
        wasLinked = true;
    }

    public boolean deletesOnClose() {
        return removesName || (modes & DELETE_ON_CLOSE) != 0;
    }

    public void keepsWriteTime(boolean value) {
        keepsWriteTime = value;
    }

    /** Whether setting other times and attributes through it leaves the change time be. */
    public boolean keepsChangeTime() {
        return keepsChangeTime;
    }

    public void keepsChangeTime(boolean value) {
        keepsChangeTime = value;
    }

    /** Whether it may outlast its connection. */
    public boolean isDurable() {
        return durable;
    }

    public void becomeDurable() {
        durable = true;
    }

    public boolean isClosed() {
        return closed;
    }

    void markClosed() {
        closed = true;
    }
}
