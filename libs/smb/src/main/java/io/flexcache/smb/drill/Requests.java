package io.flexcache.smb.drill;

import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.keys.Encryption;
import io.flexcache.smb.keys.Signing;
import io.flexcache.smb.wire.Fields;
import java.nio.ByteBuffer;
import java.util.UUID;

/** Requests as bytes, without their ids. */
public final class Requests {
    private static final int[] STRUCTURE_SIZES = {36, 25, 4, 9, 4, 57, 24, 24, 49, 49, 48, 57, 4, 4, 33, 32, 41, 33, 24
    };

    private Requests() {}

    /** With so many bytes behind its fixed part, and as many credits as they cost. */
    @SuppressWarnings("EnumOrdinal") // The commands are in the order of their numbers.
    public static ByteBuffer of(Command command, int more) {
        int size = STRUCTURE_SIZES[command.ordinal()];
        return Fields.allocate(Fields.alignedTo8(64 + (size & ~1) + more))
                .putInt(0, 0x424D53FE)
                .putShort(4, (short) 64)
                .putShort(6, (short) Math.max(1, Math.ceilDiv(more, 65_536)))
                .putShort(12, (short) command.ordinal())
                .putShort(14, (short) 4096)
                .putShort(64, (short) size);
    }

    public static ByteBuffer of(Command command) {
        return of(command, 0);
    }

    public static ByteBuffer related(ByteBuffer request) {
        return request.putInt(16, 4);
    }

    public static ByteBuffer negotiate(UUID client, Dialect dialect, Signing signing, Encryption cipher) {
        ByteBuffer request = of(Command.NEGOTIATE, 52)
                .putShort(66, (short) 1)
                .putShort(68, (short) 1)
                .putInt(72, 0x7F)
                .putInt(92, 104)
                .putShort(96, (short) 3)
                .putShort(100, (short) dialect.code());
        Fields.putGuid(request.position(76), client).position(104);
        request.putLong(0x6_0001).putLong(0x1_0000_0001L);
        request.putLong(0x4_0002).putLong(((long) cipher.code() << 16) | 1);
        return request.putLong(0x4_0008)
                .putLong(((long) signing.code() << 16) | 1)
                .clear();
    }

    public static ByteBuffer sessionSetup(byte[] token) {
        return of(Command.SESSION_SETUP, token.length)
                .putShort(76, (short) 88)
                .putShort(78, (short) token.length)
                .put(88, token);
    }

    public static ByteBuffer treeConnect(String path) {
        byte[] text = Fields.utf16(path);
        return of(Command.TREE_CONNECT, text.length)
                .putShort(68, (short) 72)
                .putShort(70, (short) text.length)
                .put(72, text);
    }

    public static ByteBuffer create(String name) {
        byte[] text = Fields.utf16(name);
        return of(Command.CREATE, text.length)
                .putShort(108, (short) 120)
                .putShort(110, (short) text.length)
                .put(120, text);
    }

    public static ByteBuffer write(byte[] data) {
        return of(Command.WRITE, data.length)
                .putShort(66, (short) 112)
                .putInt(68, data.length)
                .put(112, data);
    }

    public static ByteBuffer read(int length) {
        return of(Command.READ)
                .putShort(6, (short) Math.ceilDiv(length, 65_536))
                .putInt(68, length);
    }

    /** Of no file. */
    public static ByteBuffer control(int code, byte[] input) {
        return of(Command.IOCTL, input.length)
                .putInt(68, code)
                .putLong(72, -1)
                .putLong(80, -1)
                .putInt(88, 120)
                .putInt(92, input.length)
                .putInt(108, 4096)
                .putInt(112, 1)
                .put(120, input);
    }
}
