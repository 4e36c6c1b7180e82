package io.flexcache.peering.codec;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.flexcache.peering.wire.Wire;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.WindowsAttributes;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Inodes, entries and the small types within them. */
public final class Inodes {
    /** Above every user's and group's, so a node that knows no SIDs grants nothing by the entry. */
    private static final ByteString NO_NUMBER = ByteString.copyFromUtf8("9999999999");

    private Inodes() {}

    public static ByteString encode(Bytes bytes) {
        return UnsafeByteOperations.unsafeWrap(bytes.toArray());
    }

    public static Bytes decode(ByteString bytes) {
        return bytes.isEmpty() ? Bytes.EMPTY : Bytes.of(bytes.toByteArray());
    }

    public static Wire.Time encode(Instant time) {
        return Wire.Time.newBuilder()
                .setSeconds(time.getEpochSecond())
                .setNanos(time.getNano())
                .build();
    }

    public static Instant decode(Wire.Time time) {
        return Instant.ofEpochSecond(time.getSeconds(), time.getNanos());
    }

    static Wire.Acl encode(List<Ace> acl) {
        Wire.Acl.Builder wire = Wire.Acl.newBuilder();
        for (Ace ace : acl) {
            wire.addAces(Wire.Acl.Ace.newBuilder()
                    .setType(ace.type())
                    .setFlags(ace.flags())
                    .setMask(ace.mask())
                    .setWho(ace.isSid() ? NO_NUMBER : encode(ace.who()))
                    .setSid(ace.isSid() ? encode(ace.who()) : ByteString.EMPTY));
        }
        return wire.build();
    }

    static List<Ace> decode(Wire.Acl acl) {
        return acl.getAcesList().stream()
                .map(ace -> new Ace(
                        ace.getType(),
                        ace.getFlags(),
                        ace.getMask(),
                        decode(ace.getSid().isEmpty() ? ace.getWho() : ace.getSid())))
                .toList();
    }

    public static Wire.Entry encode(Entry entry) {
        return Wire.Entry.newBuilder()
                .setName(encode(entry.name()))
                .setInode(entry.inode().value())
                .setType(entry.type().code())
                .setCookie(entry.cookie())
                .build();
    }

    public static Entry decode(Wire.Entry entry) {
        return new Entry(
                decode(entry.getName()),
                new InodeId(entry.getInode()),
                FileType.of(entry.getType()),
                entry.getCookie());
    }

    public static Wire.Inode encode(Attributes inode) {
        Wire.Inode.Builder wire = Wire.Inode.newBuilder()
                .setId(inode.id().value())
                .setType(inode.type().code())
                .setMode(inode.mode())
                .setUid(inode.uid())
                .setGid(inode.gid())
                .setLinks(inode.links())
                .setSize(inode.size())
                .setUsedBytes(inode.usedBytes())
                .setDevice(inode.device())
                .setAccessed(encode(inode.accessed()))
                .setModified(encode(inode.modified()))
                .setChanged(encode(inode.changed()))
                .setCreated(encode(inode.created()))
                .setChange(inode.change())
                .setParent(inode.parent().value())
                .setTopFolder(inode.topFolder().value())
                .setEntries(inode.entries())
                .setLastCookie(inode.lastCookie())
                .setCreateVerifier(encode(inode.createVerifier()))
                .setTarget(encode(inode.target()));
        if (!inode.acl().isEmpty()) {
            wire.setAcl(encode(inode.acl()));
        }
        if (!inode.windows().equals(WindowsAttributes.NONE)) {
            wire.setWindows(encode(inode.windows()));
        }
        inode.xattrs()
                .forEach((name, value) -> wire.addXattrs(
                        Wire.Inode.Xattr.newBuilder().setName(encode(name)).setValue(encode(value))));
        return wire.build();
    }

    public static Attributes decode(Wire.Inode wire) {
        Map<Bytes, Bytes> xattrs = new TreeMap<>();
        wire.getXattrsList().forEach(xattr -> xattrs.put(decode(xattr.getName()), decode(xattr.getValue())));
        return new Attributes(
                new InodeId(wire.getId()),
                FileType.of(wire.getType()),
                wire.getMode(),
                wire.getUid(),
                wire.getGid(),
                wire.getLinks(),
                wire.getSize(),
                wire.getUsedBytes(),
                wire.getDevice(),
                decode(wire.getAccessed()),
                decode(wire.getModified()),
                decode(wire.getChanged()),
                decode(wire.getCreated()),
                wire.getChange(),
                new InodeId(wire.getParent()),
                new InodeId(wire.getTopFolder()),
                wire.getEntries(),
                wire.getLastCookie(),
                decode(wire.getCreateVerifier()),
                decode(wire.getTarget()),
                decode(wire.getAcl()),
                Collections.unmodifiableMap(xattrs),
                wire.hasWindows() ? decode(wire.getWindows()) : WindowsAttributes.NONE);
    }

    /** Whether a cache without the capability "windows" would keep all of it. */
    public static boolean isPosix(Attributes inode) {
        return inode.windows().equals(WindowsAttributes.NONE)
                && inode.acl().stream().noneMatch(Ace::isSid);
    }

    private static Wire.WindowsAttributes encode(WindowsAttributes windows) {
        Wire.WindowsAttributes.Builder wire = Wire.WindowsAttributes.newBuilder()
                .setDosChanges(windows.dosChanges())
                .setControl(windows.control())
                .setDoomed(windows.doomed())
                .setIsStream(windows.isStream());
        Optional.ofNullable(windows.changed()).map(Inodes::encode).ifPresent(wire::setChanged);
        windows.streams()
                .forEach((name, stream) ->
                        wire.addStreamsBuilder().setName(encode(name)).setInode(stream.value()));
        return wire.build();
    }

    private static WindowsAttributes decode(Wire.WindowsAttributes wire) {
        Map<Bytes, InodeId> streams = new TreeMap<>();
        wire.getStreamsList().forEach(stream -> streams.put(decode(stream.getName()), new InodeId(stream.getInode())));
        return new WindowsAttributes(
                wire.getDosChanges(),
                wire.getControl(),
                wire.getDoomed(),
                wire.hasChanged() ? decode(wire.getChanged()) : null,
                wire.getIsStream(),
                streams);
    }
}
