package io.flexcache.nfs.nlm;

import static io.flexcache.nfs.testing.NlmClient.result;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.testing.ClientMachine;
import io.flexcache.nfs.testing.NlmClient;
import io.flexcache.nfs.testing.PortmappedTest;
import io.flexcache.nfs.testing.UdpClient;
import io.flexcache.volume.Bytes;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Restarts of the server and of its clients. */
class NlmRestartTest extends PortmappedTest {
    private Set<Bytes> recorded() {
        return volume.sharing().recordedClients().join();
    }

    private void awaitEndOfGrace() {
        soon().until(() -> !volume.sharing().inGrace());
    }

    @Test
    void noLockIsGrantedBeforeItsHostIsOnRecord() {
        var durable = new CompletableFuture<Void>();
        volume.sharing().holdRecordsUntil(durable);
        CompletableFuture<LockResult> answer = client(east, "a").lockOrWait(0, 0);
        soon().until(() -> !recorded().isEmpty());
        soon().during(Duration.ofMillis(100)).until(() -> claims().isEmpty() && !answer.isDone());

        durable.complete(null);
        assertThat(answer.join()).isEqualTo(LockResult.GRANTED);
    }

    @Test
    void holdersAreToldOfARestartAndOnlyTheyLockDuringGrace() {
        client(east, "a").lock(0, 10);
        client(east, "a").share(Procedure.SHARE, 1, 2, false);
        restart(NfsServer.LEASE);

        XdrReader news = east.nextNotification().arguments();
        assertThat(news.bytes().toString()).isEqualTo("127.0.0.5");
        assertThat(news.int32()).isPositive().isOdd();
        NlmClient b = client(west, "b");
        assertThat(b.lock(0, 10)).isEqualTo(LockResult.GRACE);
        assertThat(result(b.test(0, 10))).isEqualTo(LockResult.GRACE);
        assertThat(b.share(Procedure.SHARE, 2, 0, false)).isEqualTo(LockResult.GRACE);
        assertThat(b.reclaim(0, 10).join()).isEqualTo(LockResult.DENIED);
        NlmClient a = client(east, "a");
        assertThat(a.reclaim(0, 10).join()).isEqualTo(LockResult.GRANTED);
        assertThat(a.share(Procedure.SHARE, 1, 2, true)).isEqualTo(LockResult.GRANTED);
        assertThat(claims()).hasSize(2);
        assertThat(west.hasHeardNothing()).isTrue();
    }

    @Test
    void restartIsAnnouncedUnderEachNameThatClientsMount() {
        client(east, "a").lock(0, 0);
        restart(NfsServer.LEASE, "10.96.0.7", "files.example");

        assertThat(Stream.generate(east::nextNotification)
                        .limit(2)
                        .map(news -> news.arguments().bytes().toString()))
                .containsExactly("10.96.0.7", "files.example");
    }

    @Test
    void announcementIsRepeatedUntilTheClientCanHearIt() {
        client(DEAF, "a").lock(0, 0);
        restart(NfsServer.LEASE);
        assertThat(client(west, "b").lock(0, 0)).isEqualTo(LockResult.GRACE);

        assertThat(new ClientMachine(clients, DEAF, east.portmapPort)
                        .nextNotification()
                        .procedure())
                .isEqualTo(StatusProgram.NOTIFY);
    }

    @Test
    void reclaimedLockOutlivesGraceAndAnAbsentHostsDoesNot() {
        client(east, "a").lock(0, 10);
        client(DEAF, "gone").lock(10, 10);
        restart(LEASE.multipliedBy(2));
        assertThat(client(east, "a").reclaim(0, 10).join()).isEqualTo(LockResult.GRANTED);
        awaitEndOfGrace();

        NlmClient b = client(west, "b");
        soon().until(() -> b.lock(0, 10) == LockResult.DENIED);
        assertThat(client(DEAF, "gone").reclaim(10, 10).join()).isEqualTo(LockResult.DENIED);
        assertThat(b.lock(10, 10)).isEqualTo(LockResult.GRANTED);

        restart(NfsServer.LEASE);
        assertThat(client(DEAF, "gone").reclaim(10, 10).join()).isEqualTo(LockResult.DENIED);
        assertThat(client(east, "a").reclaim(0, 10).join()).isEqualTo(LockResult.GRANTED);
    }

    @Test
    void reclaimWaitsForANodeThatCannotDecideYetAndGraceWaitsWithIt() {
        client(east, "a").lock(0, 0);
        volume.sharing().putOffLocks(true);
        restart(Duration.ofSeconds(1));
        CompletableFuture<LockResult> answer = client(east, "a").reclaim(0, 0);
        soon().during(Duration.ofMillis(1300))
                .until(() -> !answer.isDone() && volume.sharing().inGrace());

        volume.sharing().putOffLocks(false);
        assertThat(answer.join()).isEqualTo(LockResult.GRANTED);
    }

    @Test
    void newLockThatTheNodePutsOffIsToBeAskedAgain() {
        volume.sharing().putOffLocks(true);
        assertThat(client(east, "a").lock(0, 0)).isEqualTo(LockResult.GRACE);
    }

    @Test
    void hostThatHoldsNothingIsForgottenAndCostsNoGrace() {
        NlmClient a = client(east, "a");
        a.lock(0, 0);
        a.unlock(0, 0);
        soon().until(() -> recorded().isEmpty());

        restart(NfsServer.LEASE);
        awaitEndOfGrace();
        assertThat(east.hasHeardNothing()).isTrue();
    }

    @Test
    void graceDoesNotWaitForAHostThatHasRestartedToo() {
        client(east, "a").lock(0, 0);
        restart(NfsServer.LEASE);
        client(east, "a").announce(5);

        awaitEndOfGrace();
        assertThat(recorded()).isEmpty();
    }

    @Test
    void clientsAnnouncementOverUdpFreesItsLocksAndItsWaiters() throws IOException {
        NlmClient b = client(west, "b");
        b.lock(10, 1);
        NlmClient a = client(east, "a");
        a.lock(0, 1);
        assertThat(a.lockOrWait(10, 1).join()).isEqualTo(LockResult.BLOCKED);

        try (var udp = new UdpClient("127.0.0.2", server.address())) {
            udp.call(
                    StatusProgram.NUMBER,
                    1,
                    StatusProgram.NOTIFY,
                    new Credential.None(),
                    out -> out.string("a").int32(5));
        }
        b.unlock(10, 1);
        soon().during(Duration.ofMillis(100)).until(() -> claims().isEmpty());
        assertThat(east.hasHeardNothing()).isTrue();
    }

    @Test
    void announcementFreesNothingOfAnotherAddressNameOrTheSameBoot() {
        NlmClient a = client(east, "a");
        a.lock(0, 0);

        client(west, "a").announce(5);
        client(east, "neighbour").announce(5);
        a.announce(a.state);
        assertThat(client(west, "b").lock(0, 0)).isEqualTo(LockResult.DENIED);
    }

    @Test
    void newStateInARequestFreesTheOldLocksAndLateNewsKeepsTheNewOnes() {
        server.setLease(NfsServer.LEASE);
        NlmClient before = client(east, "a");
        before.lock(0, 10);
        NlmClient after = client(east, "a");
        after.state = 5;
        after.process++;
        assertThat(after.lock(0, 1)).isEqualTo(LockResult.GRANTED);

        after.announce(5);
        assertThat(before.lock(20, 1)).isEqualTo(LockResult.NO_LOCKS);
        NlmClient b = client(west, "b");
        assertThat(b.lock(0, 1)).isEqualTo(LockResult.DENIED);
        assertThat(b.lock(1, 0)).isEqualTo(LockResult.GRANTED);
    }

    @Test
    void stateIsRememberedOverTheServersRestart() {
        client(east, "a").lock(0, 0);
        restart(NfsServer.LEASE);
        NlmClient a = client(east, "a");
        a.reclaim(0, 0).join();

        assertThat(a.lock(0, 0)).isEqualTo(LockResult.GRACE);
        assertThat(claims()).hasSize(1);
        a.state = 5;
        soon().until(() -> a.lock(0, 1) == LockResult.GRANTED);
        assertThat(client(west, "b").lock(1, 0)).isEqualTo(LockResult.GRANTED);
    }

    @Test
    void lockThatIsDecidedAfterItsHostsRestartDoesNotStay() {
        NlmClient a = client(east, "a");
        a.lock(0, 1);
        var release = new CompletableFuture<Void>();
        volume.sharing().holdLocksUntil(release);
        CompletableFuture<LockResult> late = a.lockOrWait(5, 1);
        soon().until(() -> release.getNumberOfDependents() > 0);
        a.announce(5);

        release.complete(null);
        assertThat(late.join()).isEqualTo(LockResult.NO_LOCKS);
        soon().until(() -> claims().isEmpty());
    }
}
