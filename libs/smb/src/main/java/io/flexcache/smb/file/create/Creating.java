package io.flexcache.smb.file.create;

import static java.util.Objects.requireNonNull;

import io.flexcache.smb.call.Dialect;
import io.flexcache.smb.call.Refusal;
import io.flexcache.smb.call.Reply;
import io.flexcache.smb.call.Request;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.call.Tree;
import io.flexcache.smb.file.durable.Durables;
import io.flexcache.smb.file.errand.Errand;
import io.flexcache.smb.file.errand.Steps;
import io.flexcache.smb.file.field.Chain;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.file.lease.LeaseKey;
import io.flexcache.smb.file.lease.Leases;
import io.flexcache.smb.file.lease.Wish;
import io.flexcache.smb.file.name.Walk;
import io.flexcache.smb.file.open.Open;
import io.flexcache.smb.file.open.OpenFiles;
import io.flexcache.smb.file.open.Opens;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;

/** Serves CREATE (MS-SMB2 section 3.3.5.9). Only the server's loop may call it. */
public final class Creating {
    private static final int CONTEXTS_OFFSET = Request.HEADER_BYTES + 88;

    private final UUID volumeId;
    private final Opens opens;
    private final OpenFiles files;
    private final Leases leases;
    private final Durables durables;
    private final Finding finding;
    private final Set<Durables.CreateId> underWay = new HashSet<>();

    /** What a repeat of each open's create is told. */
    private final Map<Open, Attempt.Opened> answered = new HashMap<>();

    public Creating(UUID volumeId, Opens opens, OpenFiles files, Leases leases, Durables durables, Finding finding) {
        this.volumeId = volumeId;
        this.opens = opens;
        this.files = files;
        this.leases = leases;
        this.durables = durables;
        this.finding = finding;
    }

    public CompletableFuture<Reply> serve(Request request, Errand errand) {
        var contexts = new Contexts(request);
        if (contexts.has(Contexts.RECONNECT) || contexts.has(Contexts.RECONNECT_2)) {
            return reconnect(request, errand, contexts);
        }
        Tree tree = request.tree();
        Wanted wanted = Wanted.decode(request, contexts);
        Optional<Durables.CreateId> id = contexts.get(Contexts.DURABLE_2)
                .map(durable -> In.guid(durable, 16))
                .filter(guid -> !guid.equals(In.NO_GUID))
                .map(guid -> new Durables.CreateId(tree.clientGuid(), guid));
        Optional<Open> earlier = id.flatMap(durables::madeBy);
        if (earlier.isPresent()) {
            return replay(request, errand, wanted, earlier.get());
        }
        var attempt = new Attempt(tree, errand, opens.admit(tree), wanted);
        Status.FILE_NOT_AVAILABLE.raiseIf(id.isPresent() && !underWay.add(id.get()));
        return Steps.attempt(() -> finding.open(attempt))
                .whenComplete((_, _) -> id.ifPresent(underWay::remove))
                .thenApply(opened -> {
                    Open open = opened.open();
                    Status.FILE_CLOSED.raiseIf(open.isClosed());
                    id.ifPresent(known -> {
                        durables.identify(open, known);
                        answered.put(open, opened);
                    });
                    contexts.get(Contexts.APP_INSTANCE)
                            .ifPresent(instance -> durables.belongsTo(open, In.guid(instance, 4)));
                    contexts.get(Contexts.DURABLE).ifPresent(_ -> durables.request(open, Duration.ZERO));
                    contexts.get(Contexts.DURABLE_2)
                            .ifPresent(durable -> durables.request(
                                    open, Duration.ofMillis(Integer.toUnsignedLong(durable.getInt(0)))));
                    return reply(request, opened, contextsFor(opened, contexts));
                });
    }

    public void closed(Open open) {
        answered.remove(open);
    }

    /** MS-SMB2 section 3.3.5.9.10. */
    private CompletableFuture<Reply> replay(Request request, Errand errand, Wanted wanted, Open open) {
        Tree tree = request.tree();
        Status.DUPLICATE_OBJECTID.raiseIf(!request.isReplay());
        Status.ACCESS_DENIED.raiseIf(open.opener().user().uid() != tree.caller().uid()
                || !Objects.equals(
                        leases.keyOf(open), wanted.wish().at(open.target()).key()));
        if (open.tree() == null) {
            durables.reconnect(open, tree);
        }
        Status.DUPLICATE_OBJECTID.raiseIf(!tree.equals(open.tree()));
        Attempt.Opened first = requireNonNull(answered.get(open));
        return files.view(errand, open).thenApply(view -> {
            var opened = new Attempt.Opened(open, first.action(), view, first.maximalAccess());
            return reply(request, opened, contextsFor(opened, wanted.contexts()));
        });
    }

    /** MS-SMB2 sections 3.3.5.9.7 and 3.3.5.9.12. The rest of the request does not count. */
    private CompletableFuture<Reply> reconnect(Request request, Errand errand, Contexts contexts) {
        Tree tree = request.tree();
        ByteBuffer context = contexts.get(Contexts.RECONNECT_2)
                .or(() -> contexts.get(Contexts.RECONNECT))
                .orElseThrow();
        Open open = durables.kept(context.getLong(0)).orElseThrow(() -> new Refusal(Status.OBJECT_NAME_NOT_FOUND));
        Status.OBJECT_NAME_NOT_FOUND.raiseIf(contexts.has(Contexts.RECONNECT_2)
                && !durables.createGuidOf(open).orElse(In.NO_GUID).equals(In.guid(context, 16)));
        LeaseKey key = contexts.get(Contexts.LEASE)
                .map(lease -> Wish.ofLease(tree, lease).key())
                .orElse(null);
        Status.OBJECT_NAME_NOT_FOUND.raiseIf(!Objects.equals(key, leases.keyOf(open)));
        Status.ACCESS_DENIED.raiseIf(open.opener().user().uid() != tree.caller().uid()
                || (tree.isReadOnly() && open.mode().uses() > Claim.Open.READ));
        CompletableFuture<Void> named = key == null ? Futures.done() : requireNamed(request, errand, open);
        return named.thenCompose(_ -> files.view(errand, open)).thenApply(view -> {
            errand.requireWanted();
            Status.OBJECT_NAME_NOT_FOUND.raiseIf(
                    durables.kept(context.getLong(0)).isEmpty());
            durables.reconnect(open, tree);
            Chain granted = new Chain(8, Integer.MAX_VALUE);
            leases.contextOf(open).ifPresent(lease -> granted.add(Contexts.encode(Contexts.LEASE, lease)));
            return reply(request, new Attempt.Opened(open, Attempt.Action.OPENED, view, 0), granted.out());
        });
    }

    /** The path may lead there through links, or in another case. */
    private CompletableFuture<Void> requireNamed(Request request, Errand errand, Open open) {
        return Steps.attempt(() -> files.walk(errand, open.opener())
                        .from(InodeId.ROOT, Wanted.pathOf(request).names(), Walk.Last.FOLLOWED))
                .handle((found, _) -> found != null
                        && found.inode() != null
                        && found.inode().id().equals(open.base()))
                .thenAccept(same -> Status.INVALID_PARAMETER.raiseIf(!same));
    }

    private Out contextsFor(Attempt.Opened opened, Contexts asked) {
        Open open = opened.open();
        var chain = new Chain(8, Integer.MAX_VALUE);
        BiConsumer<String, Out> answer =
                (name, data) -> asked.get(name).ifPresent(_ -> chain.add(Contexts.encode(name, data)));
        answer.accept(Contexts.MAXIMAL_ACCESS, new Out().int32(0).int32(opened.maximalAccess()));
        durables.timeOf(open).ifPresent(time -> {
            answer.accept(Contexts.DURABLE, new Out().int64(0));
            answer.accept(
                    Contexts.DURABLE_2, new Out().int32((int) time.toMillis()).int32(0));
        });
        answer.accept(
                Contexts.DISK_ID,
                new Out()
                        .int64(opened.view().fileId())
                        .int64(volumeId.getLeastSignificantBits())
                        .zeros(16));
        leases.contextOf(open).ifPresent(lease -> answer.accept(Contexts.LEASE, lease));
        return chain.out();
    }

    private Reply reply(Request request, Attempt.Opened opened, Out contexts) {
        Open open = opened.open();
        request.opened(open.id());
        return new Out()
                .int16(89)
                .int8(leases.levelOf(open))
                .flag(opened.view().reparseTag() != 0
                        && request.tree().dialect().isAtLeast(Dialect.SMB_3_0))
                .int32(opened.action().code)
                .add(opened.view().summary())
                .int32(0)
                .id(open.id())
                .int32(contexts.size() == 0 ? 0 : CONTEXTS_OFFSET)
                .int32(contexts.size())
                .add(contexts)
                .toReply();
    }
}
