package io.flexcache.nfs.v4;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.export.Owners;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Flavor;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Client;
import io.flexcache.nfs.v4.state.Delegation;
import io.flexcache.nfs.v4.state.ServerState;
import io.flexcache.nfs.v4.state.Session;
import io.flexcache.nfs.v4.state.State;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.Outcome;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the operations of one compound share: who asks, and the current and saved file. */
final class Compound {
    private record Cursor(InodeId file, StateId stateId) {}

    final ExportedVolume volume;
    final ServerState state;
    final Namespace namespace;
    final Call call;
    final XdrReader in;
    final XdrWriter out;
    final int minorVersion;
    final long length;
    final Sequencing sequencing = new Sequencing();
    /** The running operation's place, from 0. */
    int index;

    private boolean reclaims;
    private @Nullable Cursor current;
    private @Nullable Cursor saved;
    /** The current file as an earlier operation of this compound left it, which spares the GETATTR that follows a trip. */
    private @Nullable Attributes known;

    private @Nullable Client named;
    private @Nullable InodeId answersRecallOf;

    Compound(ExportedVolume volume, ServerState state, Namespace namespace, Call call, int minorVersion) {
        this.volume = volume;
        this.state = state;
        this.namespace = namespace;
        this.call = call;
        this.in = call.arguments();
        this.out = call.reply();
        this.minorVersion = minorVersion;
        this.length = in.uint32();
    }

    Session session() {
        return requireNonNull(sequencing.session());
    }

    /** The session's client, or in version 4.0 the one that has this id. */
    Client client(long id) {
        return serve(minorVersion > 0 ? session().client() : state.clients().renew(id));
    }

    /** Notes whose request this is. That client's lease stands still until {@link #finish}. */
    Client serve(Client client) {
        if (named != null) {
            named.answered();
        }
        named = client;
        client.asked();
        return client;
    }

    /** Notes that this is what the holder of a delegation of the file sends before it gives that back. */
    void mayAnswerRecallOf(InodeId file) {
        answersRecallOf = file;
    }

    /** Time that the server has made a client lose is given back to it. */
    void finish(Status status) {
        if (reclaims) {
            state.grace().reclaimAnswered();
        }
        if (named == null) {
            return;
        }
        named.answered();
        if (status == Status.DELAY) {
            state.grace().putOff(named, reclaims);
            if (answersRecallOf != null) {
                state.delegations().putOff(named, answersRecallOf);
            }
        }
    }

    /** The client, as far as the compound has shown it. */
    @Nullable
    Client client() {
        return named;
    }

    /** Fails unless the client may now make a claim of this kind. */
    void admit(Client client, boolean reclaim) {
        state.grace().admit(client, reclaim);
        if (reclaim && !reclaims) {
            reclaims = true;
            state.grace().reclaimAsked();
        }
    }

    Caller caller() {
        Client client = client();
        return volume.export().caller(call, client == null ? Bytes.EMPTY : client.name());
    }

    long principal() {
        return call.credential().who();
    }

    /**
     * Whether the client is believed that it has checked its user's rights to a delegated file. Under Kerberos it is not,
     * since any principal can name any delegation.
     */
    boolean decidesOnDelegatedOpens() {
        return call.credential().flavor() == Flavor.SYS;
    }

    Owners owners() {
        return volume.export().owners(call);
    }

    /** Whether the call may not use the volume. Any call may use the pseudo directories, and keep a lease. */
    boolean isTooWeak() {
        return !volume.export().accepts(call);
    }

    /** Fails if the current or the saved file is one that the call may not use. */
    void requireStrength() {
        Status.WRONGSEC.raiseIf(isTooWeak()
                && Stream.of(current, saved).anyMatch(cursor -> cursor != null && !Namespace.isPseudo(cursor.file())));
    }

    /** How many more bytes the reply may hold. */
    int room() {
        return sequencing.replyLimit() - call.replyBytes();
    }

    Status overflow() {
        if (minorVersion == 0) {
            return Status.RESOURCE;
        }
        return sequencing.isBoundByCache() ? Status.REP_TOO_BIG_TO_CACHE : Status.REP_TOO_BIG;
    }

    InodeId current() {
        return present(current, Status.NOFILEHANDLE).file();
    }

    @Nullable
    InodeId currentIfAny() {
        return current == null ? null : current.file();
    }

    InodeId saved() {
        return present(saved, Status.NOFILEHANDLE).file();
    }

    void moveTo(@Nullable InodeId file) {
        current = file == null ? null : new Cursor(file, StateId.INVALID);
        known = null;
    }

    void moveTo(Attributes file) {
        moveTo(file.id());
        known = file;
    }

    void save() {
        saved = present(current, Status.NOFILEHANDLE);
    }

    void restore() {
        current = present(saved, minorVersion == 0 ? Status.RESTOREFH : Status.NOFILEHANDLE);
        known = null;
    }

    private static Cursor present(@Nullable Cursor cursor, Status otherwise) {
        if (cursor == null) {
            throw new NfsException(otherwise);
        }
        return cursor;
    }

    CompletableFuture<Attributes> attributes() {
        return known != null
                ? completedFuture(known)
                : namespace.attributes(current()).thenApply(inode -> known = inode);
    }

    /** Notes what the current file is now, or with null that it may have changed. */
    void learn(@Nullable Attributes file) {
        known = file;
    }

    CompletableFuture<Outcome> mutate(Mutation mutation) {
        return mutate(caller(), mutation);
    }

    CompletableFuture<Outcome> mutate(Caller caller, Mutation mutation) {
        Status.ROFS.raiseIf(Namespace.isPseudo(current()));
        return changing(() -> volume.mutate(caller, mutation)).thenApply(outcome -> {
            known = outcome.after().get(current());
            return outcome;
        });
    }

    /** Runs what a cache may have to send to its origin. */
    <T> CompletableFuture<T> changing(Supplier<CompletableFuture<T>> change) {
        Session session = sequencing.session();
        return session == null ? change.get() : session.changes().run(change);
    }

    /** Writes a {@code change_info4}. */
    void writeChange(Outcome outcome, InodeId inode) {
        Attributes before = outcome.before().get(inode);
        Attributes after = outcome.after().get(inode);
        out.bool(before != null && after != null)
                .int64(before == null ? 0 : before.change())
                .int64(after == null ? 0 : after.change());
    }

    StateId readStateId() {
        StateId given = StateId.decode(in);
        return minorVersion > 0 && given.equals(StateId.CURRENT) && current != null ? current.stateId() : given;
    }

    /** Writes a state id that an operation gives out, which later ones may name as the current. */
    void writeStateId(StateId id) {
        id.encode(out);
        current = new Cursor(current(), id);
    }

    /** The state of that kind which the id names, on the current file. */
    <T extends State> T state(StateId id, Class<T> kind) {
        InodeId file = current();
        State found = state.clients().state(id, minorVersion > 0 ? session().client() : null);
        Status.BAD_STATEID.raiseIf(!kind.isInstance(found) || !found.file().equals(file));
        Status.DELEG_REVOKED.raiseIf(found instanceof Delegation delegation && delegation.isRevoked());
        serve(found.holder());
        return kind.cast(found);
    }
}
