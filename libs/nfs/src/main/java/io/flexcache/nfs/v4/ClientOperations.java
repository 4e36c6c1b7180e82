package io.flexcache.nfs.v4;

import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.status.NfsException;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Client;
import io.flexcache.nfs.v4.state.Clients;
import io.flexcache.nfs.v4.state.DialledPath;
import io.flexcache.nfs.v4.state.Limits;
import io.flexcache.nfs.v4.state.Session;
import io.flexcache.volume.Bytes;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** How a client introduces itself, stays and leaves (RFC 7530 section 16.33; RFC 8881 section 18.35). */
final class ClientOperations {
    private static final int USE_NON_PNFS = 0x1_0000;
    private static final int UPDATE = 0x4000_0000;
    private static final int CONFIRMED = 0x8000_0000;
    /** The flags that a client may send: referrals, migration, principal binding, pNFS roles and update. */
    private static final int CLIENT_FLAGS = 0x3 | 0x100 | 0x7_0000 | UPDATE;

    private static final int PROTECTION_BY_SSV = 2;
    private static final int NAME_BYTES = 16;

    private ClientOperations() {}

    static CompletableFuture<?> setClientId(Compound compound) {
        XdrReader in = compound.in;
        Client.Identity identity = identity(compound);
        int program = in.int32();
        in.bytes(Limits.OPAQUE_BYTES); // The address shows its own family.
        var path = new DialledPath(
                compound.state.site(),
                compound.call.connection().peer(),
                in.bytes(Limits.OPAQUE_BYTES).toString(),
                program,
                in.int32());
        Clients clients = compound.state.clients();
        Client client = incumbent(clients, identity);
        if (client != null) {
            client.propose(null);
        }
        if (client != null && client.identity().equals(identity)) {
            clients.withdraw(identity.name());
        } else {
            client = clients.propose(identity);
        }
        long verifier = ThreadLocalRandom.current().nextLong();
        client.propose(new Client.Proposal(verifier, path));
        compound.out.int64(client.id()).int64(verifier);
        return Futures.DONE;
    }

    static CompletableFuture<?> confirmClientId(Compound compound) {
        Client client = compound.state.clients().find(compound.in.int64(), false);
        long verifier = compound.in.int64();
        Status.CLID_INUSE.raiseIf(client.identity().principal() != compound.principal());
        Status.STALE_CLIENTID.raiseIf(!client.accept(verifier));
        compound.state.clients().confirm(client);
        return Futures.DONE;
    }

    static CompletableFuture<?> renew(Compound compound) {
        Status.CB_PATH_DOWN.raiseIf(compound.client(compound.in.int64()).missesRecalls());
        return Futures.DONE;
    }

    static CompletableFuture<?> exchangeId(Compound compound) {
        XdrReader in = compound.in;
        Client.Identity identity = identity(compound);
        int flags = in.int32();
        int protection = in.choice(3);
        // Neither kind of state protection is offered, and Linux then asks again for none.
        (protection == PROTECTION_BY_SSV ? Status.ENCR_ALG_UNSUPP : Status.INVAL).raiseIf(protection != 0);
        in.list(1, () -> List.of(in.bytes(), in.bytes(), in.int64(), in.int32())); // who wrote the client
        Status.INVAL.raiseIf((flags & ~CLIENT_FLAGS) != 0);
        Client client = (flags & UPDATE) != 0
                ? updated(compound.state.clients(), identity)
                : exchanged(compound.state.clients(), identity);
        XdrWriter out = compound.out.int64(client.id()).int32(client.creation().sequence() + 1);
        out.int32(USE_NON_PNFS | (client.isConfirmed() ? CONFIRMED : 0)).int32(0);
        // Clients merge servers that give the same owner and scope, so each node gives its own.
        String node = "flexcache-" + compound.volume.nodeId();
        out.int64(0).string(node).string(node).int32(0);
        return Futures.DONE;
    }

    private static Client exchanged(Clients clients, Client.Identity identity) {
        Client client = incumbent(clients, identity);
        if (client != null && client.identity().principal() != identity.principal()) {
            clients.end(client);
        }
        return client != null && client.identity().equals(identity) ? client : clients.propose(identity);
    }

    private static Client updated(Clients clients, Client.Identity identity) {
        Client client = clients.confirmed(identity.name());
        if (client == null) {
            throw new NfsException(Status.NOENT);
        }
        Status.NOT_SAME.raiseIf(client.identity().verifier() != identity.verifier());
        Status.PERM.raiseIf(client.identity().principal() != identity.principal());
        return client;
    }

    /** The confirmed client of that name. While it holds anything, no other principal can have the name. */
    private static @Nullable Client incumbent(Clients clients, Client.Identity identity) {
        Client client = clients.confirmed(identity.name());
        if (client != null && client.identity().principal() != identity.principal() && client.holdsState()) {
            Status.CLID_INUSE.raiseIf(!clients.endIfSilent(client));
            return null;
        }
        return client;
    }

    static CompletableFuture<?> destroy(Compound compound) {
        Client client = compound.state.clients().find(compound.in.int64(), true);
        Status.CLIENTID_BUSY.raiseIf(client.hasSessions() || client.holdsState());
        compound.state.clients().end(client);
        return Futures.DONE;
    }

    static CompletableFuture<?> completeReclaim(Compound compound) {
        if (compound.in.bool()) {
            compound.current(); // For one file system, after a migration; there are none.
            return Futures.DONE;
        }
        return compound.state.grace().completeReclaim(compound.session().client());
    }

    /** One machine is a different client at each node, since its opens and delegations at two of them must conflict. */
    private static Client.Identity identity(Compound compound) {
        long verifier = compound.in.int64();
        Bytes given = compound.in.bytes(Limits.OPAQUE_BYTES);
        boolean usesSessions = compound.minorVersion > 0;
        byte[] whole = XdrWriter.encode(out -> Session.encodeId(out, compound.volume.nodeId())
                .bool(usesSessions)
                .bytes(given));
        try {
            byte[] name = Arrays.copyOf(MessageDigest.getInstance("SHA-256").digest(whole), NAME_BYTES);
            return new Client.Identity(Bytes.of(name), verifier, compound.principal(), usesSessions);
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException("Every JDK has SHA-256", impossible);
        }
    }
}
