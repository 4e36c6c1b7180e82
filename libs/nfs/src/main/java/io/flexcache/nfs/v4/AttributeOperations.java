package io.flexcache.nfs.v4;

import io.flexcache.nfs.AccessBits;
import io.flexcache.nfs.Status;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.sharing.Claim;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** ACCESS, GETATTR, SETATTR, VERIFY and NVERIFY. */
final class AttributeOperations {
    private AttributeOperations() {}

    static CompletableFuture<?> access(Compound compound) {
        int asked = compound.in.int32() & (compound.minorVersion < 2 ? ~AccessBits.XATTRS : ~0);
        boolean readOnly = compound.volume.export().readOnly() || Namespace.isPseudo(compound.current());
        return compound.attributes()
                .thenAccept(inode -> compound.out
                        .int32(asked & AccessBits.meaningful(inode))
                        .int32(asked & AccessBits.granted(compound.caller(), inode, readOnly)));
    }

    static CompletableFuture<?> get(Compound compound) {
        Set<Attribute> wanted =
                Attribute.decode(compound.in, compound.minorVersion).known();
        return latest(compound, wanted)
                .thenCompose(
                        inode -> AttributeWriter.prepare(compound, wanted).thenAccept(writer -> writer.write(inode)));
    }

    static CompletableFuture<?> verify(Compound compound, boolean wantSame) {
        GivenAttributes given = GivenAttributes.decode(compound);
        Set<Attribute> named = given.mask().known();
        return latest(compound, named).thenCompose(inode -> {
            Status.ATTRNOTSUPP.raiseIf(given.mask().hasUnknown());
            Status.INVAL.raiseIf(named.contains(Attribute.RDATTR_ERROR));
            return AttributeWriter.prepare(compound, named).thenAccept(writer -> {
                boolean same = Arrays.equals(
                        writer.values(inode),
                        given.values().fixed(given.values().remaining()));
                (same ? Status.SAME : Status.NOT_SAME).raiseIf(same != wantSame);
            });
        });
    }

    static CompletableFuture<?> set(Compound compound) {
        StateId stateId = compound.readStateId();
        GivenAttributes given = GivenAttributes.decode(compound);
        InodeId inode = compound.current();
        NewAttributes wanted = given.toSet();
        if (wanted.size() != null) {
            DataOperations.authorize(compound, stateId, Claim.Open.WRITE);
        }
        return compound.mutate(new Mutation.SetAttributes(inode, wanted, null))
                .thenRun(() -> Attribute.encode(compound.out, given.mask().known()));
    }

    private static CompletableFuture<Attributes> latest(Compound compound, Set<Attribute> wanted) {
        if (!wanted.contains(Attribute.CHANGE) && !wanted.contains(Attribute.SIZE)) {
            return compound.attributes();
        }

        return compound.attributes()
                .thenCompose(inode -> compound.state.delegations().withUnsentChanges(inode, compound.client()));
    }
}
