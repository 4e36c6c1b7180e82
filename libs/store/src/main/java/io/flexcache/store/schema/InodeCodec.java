package io.flexcache.store.schema;

import io.flexcache.store.table.Decoder;
import io.flexcache.store.table.Encoder;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.WindowsAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** An inode's stored form. */
final class InodeCodec {
    private InodeCodec() {}

    static byte[] encode(Attributes inode) {
        Encoder value = new Encoder()
                .number(inode.type().code())
                .number(inode.mode())
                .number(Integer.toUnsignedLong(inode.uid()))
                .number(Integer.toUnsignedLong(inode.gid()))
                .number(inode.links())
                .number(inode.size())
                .number(inode.usedBytes())
                .number(inode.device())
                .time(inode.accessed())
                .time(inode.modified())
                .time(inode.changed())
                .time(inode.created())
                .number(inode.change())
                .number(inode.parent().value())
                .number(inode.topFolder().value())
                .number(inode.entries())
                .number(inode.lastCookie())
                .bytes(inode.createVerifier())
                .bytes(inode.target())
                .number(inode.acl().size());
        inode.acl()
                .forEach(ace -> value.number(ace.type())
                        .number(ace.flags())
                        .number(ace.mask())
                        .bytes(ace.who()));
        value.number(inode.xattrs().size());
        new TreeMap<>(inode.xattrs())
                .forEach((name, content) -> value.bytes(name).bytes(content));
        if (!inode.windows().equals(WindowsAttributes.NONE)) {
            encode(inode.windows(), value);
        }
        return value.toArray();
    }

    private static void encode(WindowsAttributes windows, Encoder value) {
        value.number(Integer.toUnsignedLong(windows.dosChanges()))
                .number(Integer.toUnsignedLong(windows.control()))
                .flag(windows.doomed())
                .flag(windows.changed() != null);
        Optional.ofNullable(windows.changed()).ifPresent(value::time);
        value.flag(windows.isStream()).number(windows.streams().size());
        windows.streams().forEach((name, stream) -> value.bytes(name).number(stream.value()));
    }

    static Attributes decode(InodeId id, byte[] stored) {
        var value = new Decoder(stored);
        return new Attributes(
                id,
                FileType.of(value.integer()),
                value.integer(),
                value.integer(),
                value.integer(),
                value.integer(),
                value.number(),
                value.number(),
                value.number(),
                value.time(),
                value.time(),
                value.time(),
                value.time(),
                value.number(),
                new InodeId(value.number()),
                new InodeId(value.number()),
                value.number(),
                value.number(),
                value.bytes(),
                value.bytes(),
                acl(value),
                xattrs(value),
                value.hasMore() ? windows(value) : WindowsAttributes.NONE);
    }

    private static WindowsAttributes windows(Decoder value) {
        return new WindowsAttributes(
                value.integer(),
                value.integer(),
                value.flag(),
                value.flag() ? value.time() : null,
                value.flag(),
                streams(value));
    }

    private static Map<Bytes, InodeId> streams(Decoder value) {
        Map<Bytes, InodeId> streams = new HashMap<>();
        for (int left = value.integer(); left > 0; left--) {
            streams.put(value.bytes(), new InodeId(value.number()));
        }
        return streams;
    }

    private static List<Ace> acl(Decoder value) {
        List<Ace> acl = new ArrayList<>();
        for (int left = value.integer(); left > 0; left--) {
            acl.add(new Ace(value.integer(), value.integer(), value.integer(), value.bytes()));
        }
        return List.copyOf(acl);
    }

    private static Map<Bytes, Bytes> xattrs(Decoder value) {
        Map<Bytes, Bytes> xattrs = new TreeMap<>();
        for (int left = value.integer(); left > 0; left--) {
            xattrs.put(value.bytes(), value.bytes());
        }
        return Collections.unmodifiableMap(xattrs);
    }
}
