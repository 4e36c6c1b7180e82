package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.identity.map.Edition;
import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.Principal;
import io.flexcache.identity.map.Roster;
import io.flexcache.identity.map.Source;
import io.flexcache.identity.map.User;
import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.NfsObserver;
import io.flexcache.nfs.export.Security;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Envelope;
import io.flexcache.nfs.rpc.Flavor;
import io.flexcache.nfs.rpc.Tls;
import io.flexcache.nfs.rpc.Verdict;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.security.Line;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Session;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Users of one machine whom Kerberos has told apart. In place of a ticket, a credential holds the principal's name. */
class ProvenUsersTest extends Version4Test {
    private static final Edition USERS = Edition.of(IdentityMap.of(
            "",
            new Roster(
                    List.of(
                            new User("root", 0, 0, List.of(), List.of(), "", Source.FILE),
                            new User("ann", 1000, 100, List.of(), List.of(), "", Source.FILE),
                            new User("bob", 1001, 101, List.of(), List.of(), "", Source.FILE)),
                    List.of()),
            _ -> {}));

    private SessionClient machine;
    private Line line;
    private Flavor flavor = Flavor.KRB5P;

    @BeforeEach
    @Override
    protected void startServer() {
        Verdict.Judge byName = (header, _, _) -> new Verdict.Pass(
                Credential.Kerberos.of(new Principal(header.credential().bytes().toString(), "FLEX.TEST", true))
                        .under(Flavor.named(header.credential().bytes().toString())),
                Envelope.PLAIN);
        server = NfsServer.start(
                volume,
                ANY_PORT,
                Export.DEFAULT.with(new Security(List.of(Flavor.KRB5P), false, false, () -> USERS)),
                NfsObserver.NONE,
                NfsServer.LEASE,
                Optional.empty(),
                byName,
                Tls.NONE);
        volume.mutate(
                        Caller.ROOT,
                        new Mutation.SetAttributes(file, new NewAttributes(0660, 0, 100, null, null, null, null), null))
                .join();
        machine = client("machine");
        try {
            line = new Line(server.address());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @AfterEach
    void hangUp() throws IOException {
        line.close();
    }

    private Reply4 send(String name, int minorVersion, Request4 first, Request4 request) throws IOException {
        return new Reply4(line.exchange(XdrWriter.encode(out -> {
                    line.header(out, Line.NFS, 4, 1)
                            .int32(Credential.RPCSEC_GSS)
                            .nested(() -> out.string(name).string(flavor.name()));
                    request.encode(out.int64(0), minorVersion, first);
                }))
                .results());
    }

    private Reply4 as(String name, Request4 request) throws IOException {
        Request4 sequence = request()
                .add(
                        Operation.SEQUENCE,
                        out -> Session.encodeId(out, machine.session)
                                .int32(++machine.sequence)
                                .zeros(12));
        return send(name, 2, sequence, request);
    }

    private Request4 read(StateId state) {
        return atFile().add(Operation.READ, out -> state.encode(out).int64(0).int32(10));
    }

    @Test
    void aDelegationGivesAnotherUserNoRights() throws IOException {
        StateId delegation = as("ann", atFile().open(BOTH, 0)).opened().delegation();
        as("ann", atFile().write(delegation, "secret")).ok();
        for (String other : List.of("bob", "stranger")) {
            assertThat(as(other, read(delegation)).status).isEqualTo(Status.ACCESS);
            assertThat(as(other, atFile().write(delegation, "x")).status).isEqualTo(Status.ACCESS);
        }
    }

    @Test
    void anOpenUnderADelegationHasTheRightsOfItsUser() throws IOException {
        StateId delegation = as("ann", atFile().open(BOTH, 0)).opened().delegation();
        Request4 open = atFile().add(
                        Operation.OPEN,
                        out -> delegation.encode(out.int32(0)
                                .int32(BOTH)
                                .zeros(12)
                                .string("local")
                                .bool(false)
                                .int32(5)));
        assertThat(as("bob", read(as("bob", open).opened().id())).status).isEqualTo(Status.ACCESS);
        as("ann", atFile().write(as("ann", open).opened().id(), "x")).ok();
    }

    @Test
    void theUserWhoOpenedKeepsItsAccessUnderTheDelegation() throws IOException {
        StateId delegation = as("ann", atFile().open(BOTH, 0)).opened().delegation();
        as(
                        "root",
                        atFile().add(
                                        Operation.SETATTR,
                                        out -> Attribute.encode(StateId.ANONYMOUS.encode(out), Set.of(Attribute.MODE))
                                                .nested(() -> out.int32(0600))))
                .ok();
        as("ann", atFile().write(delegation, "late")).ok();
    }

    @Test
    void aSlotsReplyIsNotRepeatedUnderAFlavorThatTheExportRefuses() throws IOException {
        as("ann", read(StateId.ANONYMOUS)).ok();
        machine.sequence--;
        flavor = Flavor.KRB5;
        assertThat(as("ann", read(StateId.ANONYMOUS)).status).isEqualTo(Status.SEQ_FALSE_RETRY);
    }

    @Test
    void aKeptReplyOfMinorVersionZeroIsNotRepeatedUnderOneEither() throws IOException {
        Request4 remove = request().at(InodeId.ROOT).named(Operation.REMOVE, "f");
        send("ann", 0, request(), remove).ok();
        line.xid--;
        flavor = Flavor.KRB5;
        assertThat(send("ann", 0, request(), remove).status).isEqualTo(Status.WRONGSEC);
    }
}
