package io.flexcache.e2e.simulation;

import io.flexcache.e2e.simulation.SmbMachine.Handle;
import io.flexcache.smb.call.Command;
import io.flexcache.smb.file.field.Out;
import io.flexcache.volume.Bytes;

/** A request's body (MS-SMB2 section 2.2). */
record SmbMessage(Command command, Out body) {
    static final int SHARED = 0x1;
    static final int EXCLUSIVE = 0x2;
    static final int UNLOCK = 0x4;
    static final int AT_ONCE = 0x10;

    static SmbMessage close(Handle file) {
        return new SmbMessage(Command.CLOSE, new Out().int64(24).id(file.id()));
    }

    static SmbMessage closeWithAttributes(Handle file) {
        return new SmbMessage(
                Command.CLOSE, new Out().int16(24).int16(1).int32(0).id(file.id()));
    }

    static SmbMessage flush(Handle file) {
        return new SmbMessage(Command.FLUSH, new Out().int64(24).id(file.id()));
    }

    static SmbMessage read(Handle file, long offset, int length) {
        return new SmbMessage(
                Command.READ,
                new Out().int32(49).int32(length).int64(offset).id(file.id()).zeros(17));
    }

    static SmbMessage write(Handle file, long offset, String text) {
        return new SmbMessage(
                Command.WRITE,
                new Out()
                        .int16(49)
                        .int16(112)
                        .int32(text.length())
                        .int64(offset)
                        .id(file.id())
                        .zeros(16)
                        .bytes(Bytes.of(text).toArray()));
    }

    static SmbMessage lock(Handle file, long offset, long length, int flags) {
        return new SmbMessage(
                Command.LOCK,
                new Out()
                        .int16(48)
                        .int16(1)
                        .int32(0)
                        .id(file.id())
                        .int64(offset)
                        .int64(length)
                        .int64(flags));
    }

    /** In FileDirectoryInformation. */
    static SmbMessage list(Handle directory, String pattern, int mostBytes) {
        return new SmbMessage(
                Command.QUERY_DIRECTORY,
                new Out()
                        .int16(33)
                        .int16(1)
                        .int32(0)
                        .id(directory.id())
                        .int16(96)
                        .int16(2 * pattern.length())
                        .int32(mostBytes)
                        .text(pattern));
    }

    /** For every change, at any depth. */
    static SmbMessage watch(Handle directory, int mostBytes) {
        return new SmbMessage(
                Command.CHANGE_NOTIFY,
                new Out().int16(32).int16(1).int32(mostBytes).id(directory.id()).int64(0xFFF));
    }

    static SmbMessage query(Handle file, int type, int code) {
        return new SmbMessage(
                Command.QUERY_INFO,
                new Out()
                        .int16(41)
                        .int8(type)
                        .int8(code)
                        .int32(4096)
                        .int64(0)
                        .int32(7)
                        .int32(0)
                        .id(file.id()));
    }

    static SmbMessage set(Handle file, int code, Out info) {
        return new SmbMessage(
                Command.SET_INFO,
                new Out()
                        .int16(33)
                        .int8(1)
                        .int8(code)
                        .int32(info.size())
                        .int64(96)
                        .id(file.id())
                        .add(info));
    }

    static SmbMessage rename(Handle file, String to, boolean replace) {
        return set(file, 10, new Out().flag(replace).zeros(15).countedText(to));
    }

    static SmbMessage link(Handle file, String to, boolean replace) {
        return set(file, 11, new Out().flag(replace).zeros(15).countedText(to));
    }

    static SmbMessage dispose(Handle file, boolean delete) {
        return set(file, 13, new Out().flag(delete));
    }

    static SmbMessage control(Handle file, int code, Out input) {
        return new SmbMessage(
                Command.IOCTL,
                new Out()
                        .int32(57)
                        .int32(code)
                        .id(file.id())
                        .int32(120)
                        .int32(input.size())
                        .zeros(12)
                        .int32(4096)
                        .int64(1)
                        .add(input));
    }

    static SmbMessage acknowledge(int key, int state) {
        return new SmbMessage(
                Command.OPLOCK_BREAK,
                new Out().int64(36).int64(key).int64(0).int32(state).int64(0));
    }
}
