package io.flexcache.smb.file.inode;

import static java.util.Objects.requireNonNull;

import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.name.Spelling;
import io.flexcache.smb.file.name.Walk;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Symbolic links and special files as reparse points (MS-FSCC sections 2.1.2.4 and 2.1.2.6). */
public final class ReparsePoints {
    private static final int SYMLINK = 0xA000000C;
    private static final int NFS = 0x80000014;
    private static final int RELATIVE = 1;
    private static final long NFS_LINK = 0x014B4E4C;
    private static final Map<FileType, Long> NFS_TYPES = Map.of(
            FileType.CHARACTER_DEVICE,
            0x524843L,
            FileType.BLOCK_DEVICE,
            0x4B4C42L,
            FileType.FIFO,
            0x4F464946L,
            FileType.SOCKET,
            0x4B434F53L);
    private static final Set<String> NO_NAMES = Set.of("", ".", "..");

    /** The inode that a reparse point stands for. */
    public record Special(FileType type, Bytes target, long device) {}

    private ReparsePoints() {}

    /** Zero for what is none. */
    public static int tagOf(FileType type) {
        return switch (type) {
            case FILE, DIRECTORY -> 0;
            case SYMLINK -> SYMLINK;
            case BLOCK_DEVICE, CHARACTER_DEVICE, SOCKET, FIFO -> NFS;
        };
    }

    public static Out encode(Attributes inode) {
        Status.NOT_A_REPARSE_POINT.raiseIf(tagOf(inode.type()) == 0);
        var data = new Out();
        if (inode.type() == FileType.SYMLINK) {
            String target = Walk.split(inode.target().toArray()).stream()
                    .map(part -> NO_NAMES.contains(part.toString()) ? part.toString() : Spelling.toWindows(part))
                    .collect(Collectors.joining("\\"));
            int bytes = 2 * target.length();
            data.int16(0)
                    .int16(bytes)
                    .int16(bytes)
                    .int16(bytes)
                    .int32(RELATIVE)
                    .text(target)
                    .text(target);
        } else {
            data.int64(requireNonNull(NFS_TYPES.get(inode.type())));
            if (isDevice(inode.type())) {
                data.int32((int) (inode.device() >>> 32)).int32((int) inode.device());
            }
        }
        return new Out().int32(tagOf(inode.type())).int16(data.size()).int16(0).add(data);
    }

    /** Refuses the tags that no inode can stand for. */
    public static Special decode(ByteBuffer point) {
        Status.IO_REPARSE_DATA_INVALID.raiseIf(point.limit() < 8);
        int tag = point.getInt(0);
        Status.IO_REPARSE_TAG_NOT_HANDLED.raiseIf(tag != SYMLINK && tag != NFS);
        Status.IO_REPARSE_DATA_INVALID.raiseIf(
                In.uint16(point, 4) != point.limit() - 8 || point.limit() < (tag == NFS ? 16 : 20));
        if (tag == SYMLINK) {
            // Any other names a drive or a server, which means nothing to NFS.
            Status.IO_REPARSE_DATA_INVALID.raiseIf((point.getInt(16) & RELATIVE) == 0);
            return new Special(
                    FileType.SYMLINK, target(In.text(point, 20 + In.uint16(point, 8), In.uint16(point, 10))), 0);
        }
        long code = point.getLong(8);
        if (code == NFS_LINK) {
            String target = In.text(point, 16, point.limit() - 16);
            Status.IO_REPARSE_DATA_INVALID.raiseIf(target.isEmpty() || target.indexOf(0) >= 0);
            return new Special(FileType.SYMLINK, Bytes.of(target), 0);
        }
        FileType type = NFS_TYPES.entrySet().stream()
                .filter(each -> each.getValue() == code)
                .map(Map.Entry::getKey)
                .findAny()
                .orElseThrow(() -> new Refusal(Status.IO_REPARSE_DATA_INVALID));
        return new Special(type, Bytes.EMPTY, isDevice(type) ? Long.rotateLeft(point.getLong(16), 32) : 0);
    }

    private static Bytes target(String text) {
        Status.IO_REPARSE_DATA_INVALID.raiseIf(text.isEmpty());
        var target = new Out();
        for (String part : text.split("[\\\\/]", -1)) {
            Optional<Bytes> name = NO_NAMES.contains(part) ? Optional.of(Bytes.of(part)) : Spelling.toVolume(part);
            target.bytes(name.orElseThrow(() -> new Refusal(Status.IO_REPARSE_DATA_INVALID))
                            .toArray())
                    .int8('/');
        }
        return Bytes.of(In.bytes(target.toBuffer(), 0, target.size() - 1));
    }

    private static boolean isDevice(FileType type) {
        return type == FileType.BLOCK_DEVICE || type == FileType.CHARACTER_DEVICE;
    }
}
