package io.flexcache.nfs.v4;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.OpenRequest.Target;
import io.flexcache.nfs.v4.state.Client;
import io.flexcache.nfs.v4.state.Delegation;
import io.flexcache.nfs.v4.state.Delegations;
import io.flexcache.nfs.v4.state.Holdings;
import io.flexcache.nfs.v4.state.OpenState;
import io.flexcache.nfs.v4.state.State;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.nfs.v4.state.StateOwner;
import io.flexcache.volume.Ace;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import io.flexcache.volume.Outcome;
import io.flexcache.volume.Permissions;
import io.flexcache.volume.sharing.Claim;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** OPEN: find or create the file, check the caller's rights, claim it at the node, and perhaps delegate it. */
final class Opening {
    private static final int MUST_CONFIRM = 0x2;
    private static final int POSIX_LOCKS = 0x4;
    private static final int PRESERVES_UNLINKED = 0x8;
    private static final int MAY_NOTIFY_LOCK = 0x20;
    private static final int NO_DELEGATION = 0;
    private static final int READ_DELEGATION = 1;
    private static final int WRITE_DELEGATION = 2;
    private static final int NO_DELEGATION_BECAUSE = 3;
    private static final int NOT_WANTED = 0;
    private static final int NO_RESOURCE = 2;
    private static final int LIMIT_BY_SIZE = 1;

    private final Compound compound;
    private final OpenRequest request;
    private final StateOwner owner;
    private final Client client;
    private long directoryBefore;
    private long directoryAfter;
    /** Whether this request, or an earlier try of it, made the file. Its maker may open it whatever its mode. */
    private boolean made;

    private boolean truncates;

    /** One who opens only to write may still have to read a page in order to write part of it. */
    private boolean mayRead;

    private Set<Attribute> attributesSet = Set.of();

    private Opening(Compound compound, OpenRequest request, StateOwner owner) {
        this.compound = compound;
        this.request = request;
        this.owner = owner;
        this.client = owner.client();
    }

    static CompletableFuture<?> open(Compound compound) {
        OpenRequest request = OpenRequest.decode(compound);
        compound.current();
        StateOwner owner = compound.client(request.clientId()).owner(request.owner(), false);
        return OwnerSequence.run(
                compound, Operation.OPEN, owner, request.sequence(), new Opening(compound, request, owner)::run);
    }

    private CompletableFuture<?> run() {
        Status.INVAL.raiseIf(!request.isValid(compound.minorVersion));
        Status.ROFS.raiseIf(request.writes() && compound.volume.export().readOnly());
        if (!(request.target() instanceof Target.Delegated)) {
            compound.admit(client, request.target() instanceof Target.Reclaimed);
        }
        client.requireRoom(1);
        return CompletableFuture.allOf(compound.state.clients().record(client), dropUnconfirmed())
                .thenCompose(_ -> find())
                .thenCompose(file -> compound.state.holdings().inTurn(client, file, () -> claim(file)));
    }

    private CompletableFuture<Void> dropUnconfirmed() {
        Holdings holdings = compound.state.holdings();
        List<State> abandoned = owner.isConfirmed() ? List.of() : owner.states();
        return CompletableFuture.allOf(abandoned.stream()
                .map(open -> holdings.inTurn(client, open.file(), () -> holdings.close((OpenState) open)))
                .toArray(CompletableFuture<?>[]::new));
    }

    private CompletableFuture<InodeId> find() {
        OpenRequest.Creation creation = request.creation();
        return switch (request.target()) {
            case Target.Named(Bytes name) ->
                (creation == null ? lookup(name) : create(name, creation)).thenApply(this::permitted);
            case Target.Current _ -> compound.attributes().thenApply(this::permitted);
            case Target.Reclaimed _ -> compound.attributes().thenApply(this::permitted);
            case Target.Delegated(StateId id) -> completedFuture(delegatedFile(id));
            case Target.Outlived _ -> throw new NfsException(Status.NOTSUPP);
        };
    }

    private CompletableFuture<Attributes> lookup(Bytes name) {
        return compound.namespace
                .lookup(compound.caller(), compound.current(), name)
                .thenCombine(compound.attributes(), (file, directory) -> {
                    directoryBefore = directory.change();
                    directoryAfter = directory.change();
                    return file;
                });
    }

    private CompletableFuture<Attributes> create(Bytes name, OpenRequest.Creation creation) {
        InodeId directory = compound.current();
        NewAttributes given = creation.attributes().toSet(compound.owners());
        boolean unchecked = creation.ifExists() == Mutation.IfExists.USE;
        Long size = given.size();
        // A file that is there may be emptied only once its open has been granted.
        var initial = new NewAttributes(
                given.mode(),
                given.uid(),
                given.gid(),
                unchecked ? null : size,
                given.accessed(),
                given.modified(),
                given.acl(),
                given.modeBeforeUmask());
        var create = new Mutation.Create(
                directory,
                Namespace.checked(name),
                FileType.FILE,
                initial,
                creation.ifExists(),
                creation.verifier(),
                Bytes.EMPTY,
                0);
        return compound.mutate(create)
                .thenCompose(outcome -> {
                    directoryBefore = outcome.before()
                            .getOrDefault(directory, Namespace.sketch(directory, FileType.DIRECTORY))
                            .change();
                    directoryAfter = outcome.after()
                            .getOrDefault(directory, Namespace.sketch(directory, FileType.DIRECTORY))
                            .change();
                    made = outcome.created() || !unchecked;
                    truncates = !made && size != null && size == 0;
                    attributesSet =
                            made ? creation.attributes().mask().known() : truncates ? Set.of(Attribute.SIZE) : Set.of();
                    compound.moveTo(outcome.subject());
                    return made && unchecked && size != null && size != 0
                            ? resize(size)
                            : completedFuture(outcome.subject());
                })
                .exceptionallyCompose(
                        thrown -> unchecked && Status.of(thrown) == Status.EXIST ? lookup(name) : failedFuture(thrown));
    }

    private CompletableFuture<Attributes> resize(long size) {
        return compound.mutate(new Mutation.SetAttributes(compound.current(), NewAttributes.ofSize(size), null))
                .thenApply(Outcome::subject);
    }

    private InodeId delegatedFile(StateId id) {
        if (!(compound.state.clients().state(id, compound.minorVersion > 0 ? client : null) instanceof Delegation held)
                || !held.holder().equals(client)) {
            throw new NfsException(Status.BAD_STATEID);
        }
        Status.DELEG_REVOKED.raiseIf(held.isRevoked());
        Status.OPENMODE.raiseIf((request.access() & ~held.access()) != 0);
        compound.mayAnswerRecallOf(held.file());
        return held.file();
    }

    private InodeId permitted(Attributes file) {
        Status.ISDIR.raiseIf(file.isDirectory());
        (compound.minorVersion == 0 || file.type() == FileType.SYMLINK ? Status.SYMLINK : Status.WRONG_TYPE)
                .raiseIf(file.type() != FileType.FILE);
        Status.INVAL.raiseIf(truncates && !request.writes());
        Status.ROFS.raiseIf(request.writes() && file.id().isInSnapshot());
        Caller caller = compound.caller();
        // A reclaim is of a file that was open already, perhaps before its owner or mode changed. That is taken on the
        // client's word wherever it could as well have named the owner.
        boolean trusted = made
                || (request.target() instanceof Target.Reclaimed
                        && (Permissions.owns(caller, file)
                                || compound.volume.export().believes(compound.call, file.uid())));
        mayRead = trusted
                || Permissions.allows(caller, file, Ace.READ_DATA)
                || Permissions.allows(caller, file, Ace.EXECUTE);
        boolean writes = request.writes() || request.target().equals(new Target.Reclaimed(WRITE_DELEGATION));
        boolean reads = (request.access() & Claim.Open.READ) != 0;
        Status.ACCESS.raiseIf(reads && !mayRead);
        Status.ACCESS.raiseIf(writes && !trusted && !Permissions.allows(caller, file, Ace.WRITE_DATA));
        return file.id();
    }

    private CompletableFuture<Void> claim(InodeId file) {
        if (!made) {
            // The claim may recall changes from elsewhere, so what was read before it is out of date.
            compound.moveTo(file);
        }
        boolean wasOpen = owner.hasStateOn(file);
        Holdings holdings = compound.state.holdings();
        return holdings.open(owner, file, request.access(), request.deny())
                .thenCompose(open -> (truncates ? resize(0).thenRun(() -> {}) : Futures.DONE)
                        .exceptionallyCompose(thrown ->
                                (wasOpen ? Futures.DONE : holdings.close(open)).thenCompose(_ -> failedFuture(thrown)))
                        .thenCompose(_ -> delegate(file))
                        .thenAccept(delegation -> writeResult(open, delegation)))
                .exceptionallyCompose(thrown -> {
                    Status.RECLAIM_CONFLICT.raiseIf(
                            request.target() instanceof Target.Reclaimed && Status.of(thrown) == Status.SHARE_DENIED);
                    return failedFuture(thrown);
                });
    }

    private CompletableFuture<Optional<Delegation>> delegate(InodeId file) {
        Delegations delegations = compound.state.delegations();
        CompletableFuture<Optional<Delegation>> granted;
        if (request.target() instanceof Target.Reclaimed(int type) && type != NO_DELEGATION) {
            granted = delegations.reclaim(client, file, type == WRITE_DELEGATION);
        } else if (mayRead && isWorthDelegating()) {
            granted = delegations.offer(client, file, request.writes());
        } else {
            return completedFuture(Optional.empty());
        }
        return granted.thenCompose(delegation -> {
            if (delegation.isEmpty()) {
                return completedFuture(delegation);
            }
            compound.learn(null);
            return compound.attributes()
                    .thenAccept(now -> delegations.granted(delegation.get(), now))
                    .handle((_, _) -> delegation);
        });
    }

    /** Most new files are written once and closed, and a delegation would only add its return to that. */
    private boolean isWorthDelegating() {
        if (!owner.isConfirmed()
                || !(request.target() instanceof Target.Named || request.target() instanceof Target.Current)) {
            return false;
        }
        // Without sessions the holder's own GETATTR cannot be told from another's, and each would cost a callback.
        if (request.writes() && (compound.minorVersion == 0 || request.wish() == OpenRequest.WISH_READ)) {
            return false;
        }
        return request.wish() == OpenRequest.NO_WISH ? !made && !truncates : request.wish() < OpenRequest.WISH_NONE;
    }

    private void writeResult(OpenState open, Optional<Delegation> delegation) {
        if (!(request.target() instanceof Target.Delegated) || compound.decidesOnDelegatedOpens()) {
            open.grant(compound.caller().uid(), OpenState.rightsFor(request.access()) | (mayRead ? Ace.READ_DATA : 0));
        }
        compound.writeStateId(open.advance());
        XdrWriter out =
                compound.out.bool(directoryAfter != 0).int64(directoryBefore).int64(directoryAfter);
        int sessionFlags = PRESERVES_UNLINKED | (client.callbackPath().isPresent() ? MAY_NOTIFY_LOCK : 0);
        out.int32(POSIX_LOCKS
                | (owner.isConfirmed() ? 0 : MUST_CONFIRM)
                | (compound.minorVersion > 0 ? sessionFlags : 0));
        Attribute.encode(out, attributesSet);
        if (delegation.isPresent()) {
            Delegation held = delegation.get();
            held.id()
                    .encode(out.int32(held.isWrite() ? WRITE_DELEGATION : READ_DELEGATION))
                    .bool(held.isRecalled());
            if (held.isWrite()) {
                out.int32(LIMIT_BY_SIZE).int64(0); // No space is promised, so close() still writes and hears of errors.
            }
            out.int32(Ace.ALLOW).int32(0).int32(0).bytes(Ace.EVERYONE); // Nobody is spared an ACCESS.
        } else if (request.wish() == OpenRequest.NO_WISH) {
            out.int32(NO_DELEGATION);
        } else if (request.wish() >= OpenRequest.WISH_NONE) {
            out.int32(NO_DELEGATION_BECAUSE).int32(NOT_WANTED);
        } else {
            out.int32(NO_DELEGATION_BECAUSE).int32(NO_RESOURCE).bool(false);
        }
    }
}
