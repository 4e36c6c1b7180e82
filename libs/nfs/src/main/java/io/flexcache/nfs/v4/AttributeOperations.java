package io.flexcache.nfs.v4;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.nfs.export.AccessBits;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Delegation;
import io.flexcache.nfs.v4.state.State;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Permissions;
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
        NewAttributes wanted = given.toSet(compound.owners());
        Status.INVAL.raiseIf(wanted.modeBeforeUmask() != null);
        return (wanted.size() == null ? completedFuture(compound.caller()) : authorizeResizing(compound, stateId))
                .thenCompose(caller -> compound.mutate(caller, new Mutation.SetAttributes(inode, wanted, null)))
                .thenRun(() -> Attribute.encode(compound.out, given.mask().known()));
    }

    /**
     * A user may resize a file whatever its mode, provided that they have it open for writing. A delegation hides how it
     * is open, so where that decides, the delegation is recalled and the client asks again under its open.
     */
    private static CompletableFuture<Caller> authorizeResizing(Compound compound, StateId id) {
        Caller caller = DataOperations.authorize(compound, id, Claim.Open.WRITE);
        if (id.equals(StateId.ANONYMOUS)
                || id.equals(StateId.READ_BYPASS)
                || !(compound.state(id, State.class) instanceof Delegation delegation)) {
            return completedFuture(caller);
        }
        return compound.attributes().thenApply(file -> {
            if (!Permissions.allows(compound.caller(), file, Ace.WRITE_DATA)) {
                delegation.recall();
                throw new NfsException(Status.DELAY);
            }
            return compound.caller();
        });
    }

    private static CompletableFuture<Attributes> latest(Compound compound, Set<Attribute> wanted) {
        if (!wanted.contains(Attribute.CHANGE) && !wanted.contains(Attribute.SIZE)) {
            return compound.attributes();
        }

        return compound.attributes()
                .thenCompose(inode -> compound.state.delegations().withUnsentChanges(inode, compound.client()));
    }
}
