package io.flexcache.e2e.simulation;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.file.field.Chain;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.lease.Caching;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Bytes;

/** A CREATE request. Unless told otherwise it opens or makes a file, for reading and writing, and shares everything. */
final class SmbCreate {
    static final int CREATE = 2;
    static final int OPEN = 1;
    static final int OVERWRITE_IF = 5;
    static final int DIRECTORY = 0x1;
    static final int WRITE_THROUGH = 0x2;
    static final int DELETE_ON_CLOSE = 0x1000;

    private final String path;
    private final Chain contexts = new Chain(8, 1 << 16);
    private int access = AccessMask.GENERIC_READ | AccessMask.GENERIC_WRITE;
    private int shared = 7;
    private int disposition = 3;
    private int options;
    private int level;

    private SmbCreate(String path) {
        this.path = path;
    }

    static SmbCreate of(String path) {
        return new SmbCreate(path);
    }

    static SmbCreate reading(String path) {
        return of(path).access(AccessMask.GENERIC_READ).disposition(OPEN);
    }

    SmbCreate access(int value) {
        access = value;
        return this;
    }

    SmbCreate sharing(int value) {
        shared = value;
        return this;
    }

    SmbCreate disposition(int value) {
        disposition = value;
        return this;
    }

    SmbCreate options(int value) {
        options = value;
        return this;
    }

    SmbCreate lease(int key, int state) {
        return lease(key, state, 0);
    }

    SmbCreate lease(int key, int state, int parentKey) {
        level = Caching.LEASE_LEVEL;
        return with(
                "RqLs",
                new Out()
                        .int64(key)
                        .int64(0)
                        .int32(state)
                        .int32(parentKey == 0 ? 0 : 4)
                        .int64(0)
                        .int64(parentKey)
                        .zeros(12));
    }

    SmbCreate durable(int guid) {
        return with("DH2Q", new Out().zeros(16).int64(guid).int64(0));
    }

    SmbCreate reconnecting(SmbMachine.Handle handle, int guid) {
        return with("DH2C", new Out().id(handle.id()).int64(guid).zeros(12));
    }

    SmbCreate with(String name, Out data) {
        contexts.add(new Out()
                .int16(16)
                .int32(4)
                .int16(24)
                .int32(data.size())
                .bytes(Bytes.of(name).toArray())
                .int32(0)
                .add(data));
        return this;
    }

    SmbMessage encode() {
        Out name = new Out().text(path).align(8);
        return new SmbMessage(
                Command.CREATE,
                new Out()
                        .int16(57)
                        .int8(0)
                        .int8(level)
                        .int32(2)
                        .zeros(16)
                        .int32(access)
                        .int32(0)
                        .int32(shared)
                        .int32(disposition)
                        .int32(options)
                        .int16(120)
                        .int16(2 * path.length())
                        .int32(120 + name.size())
                        .int32(contexts.out().size())
                        .add(name)
                        .add(contexts.out()));
    }
}
