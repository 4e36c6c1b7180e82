package io.flexcache.nfs.v4;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.export.Owners;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Acls;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Space;
import io.flexcache.volume.Volume;
import io.flexcache.volume.change.Planner;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Encodes the attributes that a client asked for. */
final class AttributeWriter {
    private static final Space UNASKED = new Space(0, 0);
    private static final int ALLOW_AND_DENY_ACES = 3;
    /** RFC 9754's bitmaps of the access, deny, delegation wishes, claims and create modes that OPEN takes. */
    private static final List<Integer> OPEN_CHOICES = List.of(0b1110, 0b1111, 0b11_1000, 0b11_0111, 0b1111);

    private final Compound compound;
    private final Set<Attribute> wanted;
    private final Space space;
    private final Owners owners;

    private AttributeWriter(Compound compound, Set<Attribute> wanted, Space space) {
        this.compound = compound;
        this.wanted = wanted;
        this.space = space;
        owners = compound.owners();
    }

    static CompletableFuture<AttributeWriter> prepare(Compound compound, Set<Attribute> wanted) {
        Status.INVAL.raiseIf(!Collections.disjoint(wanted, Attribute.WRITE_ONLY));
        CompletableFuture<Space> space =
                Collections.disjoint(wanted, Attribute.OF_SPACE) ? completedFuture(UNASKED) : compound.volume.space();
        return space.thenApply(known -> new AttributeWriter(compound, wanted, known));
    }

    /** Writes a {@code fattr4}. */
    void write(Attributes inode) {
        write(inode, wanted, Status.OK);
    }

    /** Writes some of the attributes, and why the others are missing. */
    void write(Attributes inode, Set<Attribute> some, Status error) {
        Attribute.encode(compound.out, some)
                .nested(() -> some.forEach(attribute -> value(compound.out, attribute, inode, error)));
    }

    byte[] values(Attributes inode) {
        return XdrWriter.encode(out -> wanted.forEach(attribute -> value(out, attribute, inode, Status.OK)));
    }

    private void value(XdrWriter out, Attribute attribute, Attributes inode, Status error) {
        switch (attribute) {
            case SUPPORTED_ATTRS -> Attribute.encode(out, Attribute.supported(compound.minorVersion));
            case SUPPATTR_EXCLCREAT -> Attribute.encode(out, Attribute.settable(compound.minorVersion));
            case TYPE -> out.int32(inode.type().code());
            case FH_EXPIRE_TYPE, CHANGE_ATTR_TYPE -> out.int32(0); // Handles last, and the counter only rises.
            case CLONE_BLKSIZE -> out.int32(1); // Any range can be cloned.
            case CHANGE -> out.int64(inode.change());
            case SIZE -> out.int64(inode.size());
            case LINK_SUPPORT,
                    SYMLINK_SUPPORT,
                    UNIQUE_HANDLES,
                    CANSETTIME,
                    CASE_PRESERVING,
                    CHOWN_RESTRICTED,
                    HOMOGENEOUS,
                    NO_TRUNC,
                    XATTR_SUPPORT -> out.bool(true);
            case NAMED_ATTR, CASE_INSENSITIVE -> out.bool(false);
            case FSID ->
                out.int64(compound.volume.volumeId().getMostSignificantBits())
                        .int64(
                                Namespace.isPseudo(inode.id())
                                        ? 0
                                        : compound.volume.volumeId().getLeastSignificantBits());
            case LEASE_TIME -> out.int32((int) compound.state.site().lease().toSeconds());
            case RDATTR_ERROR -> out.int32(error.code());
            case ACL -> acl(out, Acls.effective(inode));
            case ACLSUPPORT -> out.int32(ALLOW_AND_DENY_ACES);
            case FILEHANDLE -> compound.volume.handles().encode(out, inode.id());
            case FILEID -> out.int64(Math.abs(inode.id().fileId()));
            case MOUNTED_ON_FILEID ->
                out.int64(Math.abs(
                        (inode.id().equals(InodeId.ROOT) ? compound.namespace.mountPoint() : inode.id()).fileId()));
            case FILES_AVAIL, FILES_FREE -> out.int64(space.freeBytes() / ExportedVolume.BYTES_PER_INODE);
            case FILES_TOTAL -> out.int64(space.totalBytes() / ExportedVolume.BYTES_PER_INODE);
            case SPACE_AVAIL, SPACE_FREE -> out.int64(space.freeBytes());
            case SPACE_TOTAL -> out.int64(space.totalBytes());
            case SPACE_USED -> out.int64(inode.usedBytes());
            case MAXFILESIZE -> out.int64(Long.MAX_VALUE);
            case MAXLINK -> out.int32(Planner.MAX_LINKS);
            case MAXNAME -> out.int32(Volume.MAX_NAME_BYTES);
            case MAXREAD, MAXWRITE -> out.int64(Volume.MAX_TRANSFER_BYTES);
            case MODE -> out.int32(inode.mode());
            case NUMLINKS -> out.int32(inode.links());
            case OWNER -> out.string(owners.spell(inode.uid(), false));
            case OWNER_GROUP -> out.string(owners.spell(inode.gid(), true));
            case RAWDEV -> out.int64(inode.device());
            case TIME_ACCESS -> time(out, inode.accessed());
            case TIME_CREATE -> time(out, inode.created());
            case TIME_DELTA -> out.int64(0).int32(1);
            case TIME_METADATA -> time(out, inode.changed());
            case TIME_MODIFY -> time(out, inode.modified());
            case OPEN_ARGUMENTS -> OPEN_CHOICES.forEach(word -> out.int32(1).int32(word));
            case TIME_ACCESS_SET, TIME_MODIFY_SET, MODE_UMASK -> throw new NfsException(Status.INVAL);
        }
    }

    private void acl(XdrWriter out, List<Ace> acl) {
        out.int32(acl.size());
        acl.forEach(ace ->
                out.int32(ace.type()).int32(ace.flags()).int32(ace.mask()).bytes(owners.spell(ace)));
    }

    private static void time(XdrWriter out, Instant time) {
        out.int64(time.getEpochSecond()).int32(time.getNano());
    }
}
