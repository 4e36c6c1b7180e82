package io.flexcache.volume;

import java.time.Instant;
import java.util.List;
import java.util.Map;

/** An inode's attributes while one thread changes them. Its type stays as it was. */
public final class Draft {
    private final Attributes base;
    private InodeId id;
    private int mode;
    private int uid;
    private int gid;
    private int links;
    private long size;
    private long usedBytes;
    private long device;
    private Instant accessed;
    private Instant modified;
    private Instant changed;
    private Instant created;
    private long change;
    private InodeId parent;
    private InodeId topFolder;
    private long entries;
    private long lastCookie;
    private Bytes createVerifier;
    private Bytes target;
    private List<Ace> acl;
    private Map<Bytes, Bytes> xattrs;
    private WindowsAttributes windows;

    Draft(Attributes base) {
        this.base = base;
        id = base.id();
        mode = base.mode();
        uid = base.uid();
        gid = base.gid();
        links = base.links();
        size = base.size();
        usedBytes = base.usedBytes();
        device = base.device();
        accessed = base.accessed();
        modified = base.modified();
        changed = base.changed();
        change = base.change();
        parent = base.parent();
        topFolder = base.topFolder();
        entries = base.entries();
        lastCookie = base.lastCookie();
        createVerifier = base.createVerifier();
        target = base.target();
        acl = base.acl();
        xattrs = base.xattrs();
        created = base.created();
        windows = base.windows();
    }

    public Draft id(InodeId value) {
        id = value;
        return this;
    }

    public Draft mode(int value) {
        mode = value;
        return this;
    }

    public Draft uid(int value) {
        uid = value;
        return this;
    }

    public Draft gid(int value) {
        gid = value;
        return this;
    }

    /** Counts a name that a directory gains, or with -1 loses. A subdirectory is a link as well, by its "..". */
    public Draft countName(FileType type, int step) {
        entries += step;
        links += type == FileType.DIRECTORY ? step : 0;
        return this;
    }

    public Draft links(int value) {
        links = value;
        return this;
    }

    public Draft size(long value) {
        size = value;
        return this;
    }

    public Draft usedBytes(long value) {
        usedBytes = value;
        return this;
    }

    public Draft device(long value) {
        device = value;
        return this;
    }

    public Draft accessed(Instant value) {
        accessed = value;
        return this;
    }

    public Draft modified(Instant value) {
        modified = value;
        return this;
    }

    public Draft changed(Instant value) {
        changed = value;
        return this;
    }

    public Draft change(long value) {
        change = value;
        return this;
    }

    public Draft parent(InodeId value) {
        parent = value;
        return this;
    }

    public Draft topFolder(InodeId value) {
        topFolder = value;
        return this;
    }

    public Draft entries(long value) {
        entries = value;
        return this;
    }

    public Draft lastCookie(long value) {
        lastCookie = value;
        return this;
    }

    public Draft createVerifier(Bytes value) {
        createVerifier = value;
        return this;
    }

    public Draft target(Bytes value) {
        target = value;
        return this;
    }

    public Draft acl(List<Ace> value) {
        acl = value;
        return this;
    }

    public Draft xattrs(Map<Bytes, Bytes> value) {
        xattrs = value;
        return this;
    }

    public Draft created(Instant value) {
        created = value;
        return this;
    }

    public Draft windows(WindowsAttributes value) {
        windows = value;
        return this;
    }

    public Attributes build() {
        return new Attributes(
                id,
                base.type(),
                mode,
                uid,
                gid,
                links,
                size,
                usedBytes,
                device,
                accessed,
                modified,
                changed,
                created,
                change,
                parent,
                topFolder,
                entries,
                lastCookie,
                createVerifier,
                target,
                acl,
                xattrs,
                windows);
    }
}
