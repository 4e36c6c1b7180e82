package io.flexcache.nfs.v4;

import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.XdrException;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Backchannel;
import io.flexcache.nfs.v4.state.ChannelLimits;
import io.flexcache.nfs.v4.state.Client;
import io.flexcache.nfs.v4.state.Clients;
import io.flexcache.nfs.v4.state.Session;
import io.flexcache.volume.Bytes;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** SEQUENCE, and the making, binding and ending of sessions (RFC 8881 section 2.10). */
final class SessionOperations {
    private static final int WITH_BACKCHANNEL = 0x2;
    private static final int CREATE_FLAGS = 0x7;
    private static final int CALLBACK_PATH_DOWN = 0x1;
    private static final int RECALLABLE_STATE_REVOKED = 0x40;
    private static final int CALLBACK_PATH_DOWN_IN_SESSION = 0x200;
    private static final int FORE = 1;
    private static final int BACK = 2;
    private static final int MAX_CALLBACK_CREDENTIALS = 16;

    private SessionOperations() {}

    static CompletableFuture<?> sequence(Compound compound) {
        XdrReader in = compound.in;
        UUID id = Session.decodeId(in);
        int sequence = in.int32();
        int slot = in.int32();
        in.int32(); // the highest slot in use
        boolean mustCache = in.bool();
        Session session = compound.state.clients().session(id);
        Status.REQ_TOO_BIG.raiseIf(
                compound.call.requestBytes() > session.limits().requestBytes());
        Status.TOO_MANY_OPS.raiseIf(compound.length > session.limits().operations());
        // The kept reply goes to no other caller, and to no call that could not have had it.
        long fingerprint =
                (compound.length * 2 + (compound.isTooWeak() ? 1 : 0)) << Integer.SIZE ^ compound.principal();
        var request = new Session.Request(sequence, fingerprint, new CompletableFuture<>());
        Optional<Session.Request> first = session.enter(slot, request);
        session.bind(compound.call.connection());
        compound.serve(session.client());
        int highest = session.limits().slots() - 1;
        Session.encodeId(compound.out, id)
                .int32(sequence)
                .int32(slot)
                .int32(highest)
                .int32(highest)
                .int32(warnings(session));
        if (first.isPresent()) {
            return first.get().reply().thenAccept(compound.sequencing::repeat);
        }
        compound.sequencing.begin(session, request.reply(), mustCache);
        return Futures.DONE;
    }

    private static int warnings(Session session) {
        int flags = session.client().hasRevokedState() ? RECALLABLE_STATE_REVOKED : 0;
        if (session.backchannel().isLost()) {
            flags |= CALLBACK_PATH_DOWN_IN_SESSION
                    | (session.client().callbackPath().isEmpty() ? CALLBACK_PATH_DOWN : 0);
        }
        return flags;
    }

    static CompletableFuture<?> create(Compound compound) {
        XdrReader in = compound.in;
        long clientId = in.int64();
        int sequence = in.int32();
        int flags = in.int32();
        ChannelLimits fore = ChannelLimits.decode(in);
        ChannelLimits back = ChannelLimits.decode(in);
        Backchannel.Terms terms = terms(compound);
        Clients clients = compound.state.clients();
        Client client = clients.find(clientId, true);
        Status.CLID_INUSE.raiseIf(!client.isConfirmed() && client.identity().principal() != compound.principal());
        Bytes earlier = client.creation().reply();
        if (sequence == client.creation().sequence() && earlier != null) {
            compound.out.fixed(earlier.toArray());
            return Futures.DONE;
        }
        Status.SEQ_MISORDERED.raiseIf(sequence != client.creation().sequence() + 1);
        Status.INVAL.raiseIf((flags & ~CREATE_FLAGS) != 0);
        Status.TOOSMALL.raiseIf(
                !fore.carriesMessages() || !back.carriesMessages() || fore.slots() == 0 || fore.operations() == 0);

        Session session = clients.addSession(client, fore, terms);
        clients.confirm(client);
        session.bind(compound.call.connection());
        if ((flags & WITH_BACKCHANNEL) != 0) {
            session.backchannel().bind(compound.call.connection());
        }
        int start = compound.out.position();
        session.limits()
                .encode(Session.encodeId(compound.out, session.id())
                        .int32(sequence)
                        .int32(flags & WITH_BACKCHANNEL));
        back.withSlots(Math.min(1, back.slots())).encode(compound.out);
        client.created(new Client.Creation(sequence, Bytes.of(compound.out.copyFrom(start))));
        return Futures.DONE;
    }

    static CompletableFuture<?> destroy(Compound compound) {
        Session session = compound.state.clients().session(Session.decodeId(compound.in));
        Status.NOT_ONLY_OP.raiseIf(
                session.equals(compound.sequencing.session()) && compound.index + 1 < compound.length);
        Status.CONN_NOT_BOUND_TO_SESSION.raiseIf(!session.isBoundTo(compound.call.connection()));
        compound.state.clients().removeSession(session);
        return Futures.DONE;
    }

    static CompletableFuture<?> bindConnection(Compound compound) {
        UUID id = Session.decodeId(compound.in);
        int direction = compound.in.int32() & (FORE | BACK);
        compound.in.bool(); // RDMA
        Status.NOT_ONLY_OP.raiseIf(compound.length > 1);
        Status.INVAL.raiseIf(direction == 0);
        Session session = compound.state.clients().session(id);
        session.bind(compound.call.connection());
        if ((direction & BACK) != 0) {
            session.backchannel().bind(compound.call.connection());
        }
        Session.encodeId(compound.out, id).int32(direction).bool(false);
        return Futures.DONE;
    }

    static CompletableFuture<?> controlBackchannel(Compound compound) {
        compound.session().backchannel().agree(terms(compound));
        return Futures.DONE;
    }

    private static Backchannel.Terms terms(Compound compound) {
        XdrReader in = compound.in;
        int program = in.int32();
        List<Optional<Credential>> offered = in.list(MAX_CALLBACK_CREDENTIALS, () -> callbackCredential(in));
        return new Backchannel.Terms(
                compound.minorVersion,
                program,
                offered.stream().flatMap(Optional::stream).findFirst().orElse(null));
    }

    private static Optional<Credential> callbackCredential(XdrReader in) {
        return switch (in.int32()) {
            case Credential.AUTH_NONE -> Optional.of(new Credential.None());
            case Credential.AUTH_SYS -> Optional.of(Credential.Sys.decode(in));
            case Credential.RPCSEC_GSS -> {
                in.int32();
                in.bytes();
                in.bytes();
                yield Optional.empty();
            }
            default -> throw new XdrException("A callback credential is of no known flavour");
        };
    }
}
