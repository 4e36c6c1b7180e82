package io.flexcache.smb.security;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Acls;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A self-relative security descriptor (MS-DTYP section 2.4.6), without a list for auditing.
 *
 * @param list null if it has none, which is not the same as an empty one
 */
record Descriptor(
        int control,
        @Nullable String owner,
        @Nullable String group,
        @Nullable List<Item> list) {
    private static final int HEADER_BYTES = 20;
    private static final int LIST_HEADER_BYTES = 8;
    private static final int ITEM_HEADER_BYTES = 8;
    private static final int LIST_REVISION = 2;

    /** One entry of the list. Its type and its flags for inheriting have the numbers of an {@link Ace}'s. */
    record Item(int type, int flags, int mask, String sid) {
        static final int INHERITED = 0x10;

        boolean has(int flag) {
            return (flags & flag) != 0;
        }
    }

    /** Reads the buffer's remaining bytes, and leaves its position be. */
    static Descriptor decode(ByteBuffer bytes) {
        ByteBuffer in = bytes.slice().order(ByteOrder.LITTLE_ENDIAN);
        try {
            Status.INVALID_SECURITY_DESCR.raiseIf(in.get(0) != 1);
            int control = in.getChar(2);
            int listAt = (control & Control.DACL_PRESENT) == 0 ? 0 : in.getInt(16);
            return new Descriptor(
                    control, sid(in, in.getInt(4)), sid(in, in.getInt(8)), listAt == 0 ? null : list(in, listAt));
        } catch (IndexOutOfBoundsException | BufferUnderflowException | IllegalArgumentException _) {
            throw new Refusal(Status.INVALID_SECURITY_DESCR);
        }
    }

    private static @Nullable String sid(ByteBuffer in, int at) {
        return at == 0 ? null : Sid.read(in.position(at));
    }

    private static List<Item> list(ByteBuffer whole, int at) {
        ByteBuffer in = whole.slice(at, whole.getChar(at + 2)).order(ByteOrder.LITTLE_ENDIAN);
        int count = in.getChar(4);
        Status.INVALID_ACL.raiseIf(count > Acls.MAX_ENTRIES);
        List<Item> items = new ArrayList<>();
        for (int next = LIST_HEADER_BYTES; items.size() < count; next += in.getChar(next + 2)) {
            ByteBuffer item = in.slice(next, in.getChar(next + 2)).order(ByteOrder.LITTLE_ENDIAN);
            int type = item.get(0);
            // Leaving out an entry that is not understood, such as a conditional one, could grant what it denies.
            Status.INVALID_ACL.raiseIf(type != Ace.ALLOW && type != Ace.DENY);
            items.add(new Item(
                    type, Byte.toUnsignedInt(item.get(1)), item.getInt(4), Sid.read(item.position(ITEM_HEADER_BYTES))));
        }
        return items;
    }

    byte[] encode() {
        List<byte[]> parts = List.of(
                owner == null ? new byte[0] : Sid.bytes(owner),
                group == null ? new byte[0] : Sid.bytes(group),
                new byte[0],
                list == null ? new byte[0] : encode(list));
        ByteBuffer out = ByteBuffer.allocate(HEADER_BYTES
                        + parts.stream().mapToInt(part -> part.length).sum())
                .order(ByteOrder.LITTLE_ENDIAN);
        out.putChar((char) 1).putChar((char) (control | Control.SELF_RELATIVE));
        int at = HEADER_BYTES;
        for (byte[] part : parts) {
            out.putInt(part.length == 0 ? 0 : at).put(at, part);
            at += part.length;
        }
        return out.array();
    }

    private static byte[] encode(List<Item> items) {
        List<byte[]> sids = items.stream().map(item -> Sid.bytes(item.sid)).toList();
        int size = LIST_HEADER_BYTES
                + sids.stream().mapToInt(sid -> ITEM_HEADER_BYTES + sid.length).sum();
        ByteBuffer out = ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
        out.putChar((char) LIST_REVISION).putChar((char) size).putInt(items.size());
        for (int i = 0; i < items.size(); i++) {
            Item item = items.get(i);
            out.put((byte) item.type)
                    .put((byte) item.flags)
                    .putChar((char) (ITEM_HEADER_BYTES + sids.get(i).length))
                    .putInt(item.mask)
                    .put(sids.get(i));
        }
        return out.array();
    }
}
