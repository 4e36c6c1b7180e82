package io.flexcache.nfs.v4;

import io.flexcache.nfs.export.Owners;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Acls;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Mode;
import io.flexcache.volume.NewAttributes;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A {@code fattr4} from a client. It is taken off the wire first and judged later, so a refusal leaves nothing unread. */
record GivenAttributes(Attribute.Wanted mask, XdrReader values) {
    /** Times that nanoseconds in 64 bits can hold: the years 1678 to 2262. */
    private static final long MAX_SECONDS = Long.MAX_VALUE / 1_000_000_000 - 1;

    static GivenAttributes none() {
        return new GivenAttributes(new Attribute.Wanted(Set.of(), false), XdrReader.of(new byte[0]));
    }

    static GivenAttributes decode(Compound compound) {
        return new GivenAttributes(
                Attribute.decode(compound.in, compound.minorVersion), compound.in.nested(Transport.MAX_RECORD_BYTES));
    }

    /** Reads the values, once. */
    NewAttributes toSet(Owners owners) {
        Status.ATTRNOTSUPP.raiseIf(mask.hasUnknown());
        Status.INVAL.raiseIf(!Attribute.SETTABLE.containsAll(mask.known()));
        Long size = read(Attribute.SIZE, values::int64);
        List<Ace> acl = read(Attribute.ACL, () -> values.list(values.remaining(), () -> ace(owners)));
        Integer mode = read(Attribute.MODE, values::int32);
        Integer uid = read(Attribute.OWNER, () -> owners.parse(values.bytes(), false));
        Integer gid = read(Attribute.OWNER_GROUP, () -> owners.parse(values.bytes(), true));
        NewAttributes.Time accessed = read(Attribute.TIME_ACCESS_SET, this::time);
        NewAttributes.Time modified = read(Attribute.TIME_MODIFY_SET, this::time);
        Integer beforeUmask = read(Attribute.MODE_UMASK, values::int32);
        if (beforeUmask != null) {
            int umask = values.int32();
            Status.INVAL.raiseIf(mode != null || (umask & ~Mode.PERMISSIONS) != 0);
            mode = beforeUmask & ~umask;
        }
        Status.BADXDR.raiseIf(values.remaining() > 0);
        return new NewAttributes(mode, uid, gid, size, accessed, modified, acl, beforeUmask);
    }

    private <T> @Nullable T read(Attribute attribute, Supplier<T> value) {
        return mask.known().contains(attribute) ? value.get() : null;
    }

    private Ace ace(Owners owners) {
        var ace = new Ace(values.int32(), values.int32(), values.int32(), values.bytes());
        Status.ATTRNOTSUPP.raiseIf(ace.type() != Ace.ALLOW && ace.type() != Ace.DENY);
        return ace.isSpecial() || Acls.isSid(ace.who())
                ? ace
                : new Ace(
                        ace.type(),
                        ace.flags(),
                        ace.mask(),
                        Bytes.of(Integer.toUnsignedString(owners.parse(ace.who(), Owners.isGroup(ace)))));
    }

    private NewAttributes.Time time() {
        if (!values.bool()) {
            return new NewAttributes.Time.Now();
        }
        long seconds = Math.clamp(values.int64(), -MAX_SECONDS, MAX_SECONDS);
        long nanos = values.uint32();
        Status.INVAL.raiseIf(nanos >= TimeUnit.SECONDS.toNanos(1));
        return new NewAttributes.Time.At(Instant.ofEpochSecond(seconds, nanos));
    }
}
