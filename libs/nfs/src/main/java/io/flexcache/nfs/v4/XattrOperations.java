package io.flexcache.nfs.v4;

import static java.util.Objects.requireNonNull;

import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.Status;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Mutation.IfExists;
import io.flexcache.volume.Permissions;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Extended attributes of the user namespace (RFC 8276). */
final class XattrOperations {
    private static final List<IfExists> SET_OPTIONS = List.of(IfExists.USE, IfExists.FAIL, IfExists.REQUIRE);
    /** A listing's cookie, count and end mark. */
    private static final int FRAME_BYTES = 16;

    private XattrOperations() {}

    static CompletableFuture<?> get(Compound compound) {
        Bytes name = compound.in.bytes();
        return readable(compound).thenAccept(xattrs -> {
            Status.NOXATTR.raiseIf(!xattrs.containsKey(name));
            compound.out.bytes(requireNonNull(xattrs.get(name)));
        });
    }

    static CompletableFuture<?> list(Compound compound) {
        long cookie = compound.in.int64();
        long maxBytes = compound.in.uint32();
        return readable(compound).thenAccept(xattrs -> {
            Status.BAD_COOKIE.raiseIf(cookie < 0);
            List<Bytes> rest = xattrs.keySet().stream().sorted().skip(cookie).toList();
            long room = Math.min(maxBytes, compound.room()) - FRAME_BYTES;
            int count = 0;
            for (Bytes name : rest) {
                room -= Integer.BYTES + XdrWriter.padded(name.length());
                count += room >= 0 ? 1 : 0;
            }
            Status.TOOSMALL.raiseIf(count == 0 && room < 0);
            compound.out.int64(cookie + count).int32(count);
            rest.subList(0, count).forEach(compound.out::bytes);
            compound.out.bool(count == rest.size());
        });
    }

    static CompletableFuture<?> set(Compound compound) {
        IfExists ifExists = SET_OPTIONS.get(compound.in.choice(SET_OPTIONS.size()));
        return change(
                compound,
                new Mutation.SetXattr(compound.current(), compound.in.bytes(), compound.in.bytes(), ifExists));
    }

    static CompletableFuture<?> remove(Compound compound) {
        return change(compound, new Mutation.SetXattr(compound.current(), compound.in.bytes(), null, IfExists.REQUIRE));
    }

    private static CompletableFuture<?> change(Compound compound, Mutation.SetXattr change) {
        return compound.mutate(change).thenAccept(outcome -> compound.writeChange(outcome, change.inode()));
    }

    private static CompletableFuture<Map<Bytes, Bytes>> readable(Compound compound) {
        return compound.attributes().thenApply(inode -> {
            Permissions.require(compound.caller(), inode, Ace.READ_DATA);
            return inode.xattrs();
        });
    }
}
