package io.flexcache.nfs.nlm;

import static io.flexcache.nfs.testing.NlmClient.result;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.testing.ClientMachine;
import io.flexcache.nfs.testing.NlmClient;
import io.flexcache.nfs.testing.PortmappedTest;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.Owner;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Locks that wait, and the callbacks that end the wait. */
class NlmWaitingTest extends PortmappedTest {
    /** An unlock wakes the waiters at once, so anything that it leads to shows soon. */
    private static final Duration A_WHILE = Duration.ofMillis(100);

    private NlmClient holder() {
        NlmClient holder = client(east, "holder");
        assertThat(holder.lock(0, 0)).isEqualTo(LockResult.GRANTED);
        return holder;
    }

    private static NlmClient blocked(NlmClient waiter) {
        assertThat(waiter.lockOrWait(4, 2).join()).isEqualTo(LockResult.BLOCKED);
        return waiter;
    }

    private void awaitCallbackOutcome() {
        soon().until(() -> observed.stream().anyMatch(each -> each.startsWith("NLM_CALLBACK")));
    }

    private void assertLockStays() {
        soon().during(A_WHILE).until(() -> !claims().isEmpty());
    }

    private void assertNothingIsLocked() {
        soon().during(A_WHILE).until(() -> claims().isEmpty());
    }

    @Test
    void waiterIsCalledBackWithItsOwnWordsFromTheAddressThatItMounted() {
        NlmClient holder = holder();
        // The name that it gives is another machine's address.
        NlmClient waiter = blocked(client(west, "127.0.0.2"));
        holder.unlock(0, 0);

        ClientMachine.Heard granted = west.nextLockCall();
        assertThat(granted.procedure()).isEqualTo(Procedure.GRANTED.number());
        assertThat(granted.from()).isEqualTo(server.address().getAddress());
        XdrReader expected = XdrReader.of(XdrWriter.encode(waiter.testArguments(4, 2)));
        expected.bytes();
        granted.arguments().bytes();
        assertThat(granted.arguments().fixed(granted.arguments().remaining()))
                .isEqualTo(expected.fixed(expected.remaining()));
        awaitCallbackOutcome();
        assertThat(holder.lock(5, 1)).isEqualTo(LockResult.DENIED);
        assertThat(east.hasHeardNothing()).isTrue();
    }

    @Test
    void waiterIsCalledBackWhenALockGoesWithoutThisServersKnowing() {
        var elsewhere = new Owner(Bytes.of("another site"), Bytes.EMPTY);
        volume.sharing().lock(file, new Claim.Lock(elsewhere, 0, -1, true)).join();
        blocked(client(west, "waiter"));

        volume.sharing().unlock(file, elsewhere, 0, -1).join();
        assertThat(west.nextLockCall().procedure()).isEqualTo(Procedure.GRANTED.number());
    }

    @Test
    void shortWaitNeedsNoCallback() {
        restart(NfsServer.LEASE, "10.96.0.7");
        NlmClient holder = holder();
        NlmClient deaf = client(DEAF, "waiter");
        CompletableFuture<LockResult> answer = deaf.lockOrWait(0, 0);
        // Its next call takes its turn after that one.
        assertThat(deaf.lock(0, 1)).isEqualTo(LockResult.DENIED);

        holder.unlock(0, 0);
        assertThat(answer.join()).isEqualTo(LockResult.GRANTED);
        assertThat(holder.lock(0, 0)).isEqualTo(LockResult.DENIED);
    }

    @Test
    void cancelledWaiterGetsNothing() {
        NlmClient holder = holder();
        NlmClient waiter = blocked(client(west, "waiter"));
        assertThat(waiter.cancel(4, 2).join()).isEqualTo(LockResult.GRANTED);

        holder.unlock(0, 0);
        assertNothingIsLocked();
        assertThat(west.hasHeardNothing()).isTrue();
    }

    @Test
    void cancelCannotPassItsLockAndSaysThatItCameTooLate() {
        NlmClient a = client(east, "a");
        var release = new CompletableFuture<Void>();
        volume.sharing().holdLocksUntil(release);
        CompletableFuture<LockResult> lock = a.lockOrWait(0, 0);
        CompletableFuture<LockResult> cancel = a.cancel(0, 0);
        a.announce(a.state);

        release.complete(null);
        assertThat(lock.join()).isEqualTo(LockResult.GRANTED);
        assertThat(cancel.join()).isEqualTo(LockResult.DENIED);
    }

    @Test
    void lockThatTheClientRefusesIsFreeAgain() {
        NlmClient holder = holder();
        blocked(client(west, "waiter"));
        west.answers.add(completedFuture(Optional.of(LockResult.DENIED)));

        holder.unlock(0, 0);
        west.nextLockCall();
        assertNothingIsLocked();
    }

    @Test
    void refusalFreesNothingThatTheClientHasMeanwhileGotByAsking() {
        NlmClient holder = holder();
        NlmClient waiter = blocked(client(west, "waiter"));
        var answer = new CompletableFuture<Optional<LockResult>>();
        west.answers.add(answer);
        holder.unlock(0, 0);
        west.nextLockCall();

        assertThat(waiter.lockOrWait(4, 2).join()).isEqualTo(LockResult.GRANTED);
        answer.complete(Optional.of(LockResult.DENIED));
        awaitCallbackOutcome();
        assertLockStays();
    }

    @Test
    void refusedUpgradeDoesNotCostTheSharedLock() {
        NlmClient reader = client(east, "reader");
        NlmClient waiter = client(west, "waiter");
        reader.exclusive = false;
        waiter.exclusive = false;
        reader.lock(0, 0);
        waiter.lock(4, 2);
        waiter.exclusive = true;
        blocked(waiter);
        west.answers.add(completedFuture(Optional.of(LockResult.DENIED)));

        reader.unlock(0, 0);
        awaitCallbackOutcome();
        assertLockStays();
    }

    @Test
    void lockStaysWhenTheClientMayHaveTakenIt() {
        NlmClient holder = holder();
        blocked(client(west, "waiter"));
        west.answers.add(completedFuture(Optional.empty()));
        west.answers.add(completedFuture(Optional.of(LockResult.DENIED)));

        holder.unlock(0, 0);
        west.nextLockCall();
        west.nextLockCall();
        assertLockStays();
    }

    @Test
    void waiterThatCannotBeCalledGetsTheLockOnlyByAskingAgain() {
        NlmClient holder = holder();
        NlmClient deaf = blocked(client(DEAF, "waiter"));

        holder.unlock(0, 0);
        awaitCallbackOutcome();
        assertNothingIsLocked();
        assertThat(deaf.lockOrWait(4, 2).join()).isEqualTo(LockResult.GRANTED);
    }

    @Test
    void addressThatTwoMachinesShareIsNotCalledBack() {
        NlmClient holder = holder();
        NlmClient neighbour = client(west, "neighbour");
        neighbour.file = make("g", FileType.FILE, 0644);
        neighbour.lock(0, 0);
        blocked(client(west, "waiter"));

        holder.unlock(0, 0);
        assertNothingIsLocked();
        assertThat(west.hasHeardNothing()).isTrue();
    }

    @Test
    void waiterThatIsShutOutIsNotCalledBack() {
        NlmClient holder = holder();
        blocked(client(west, "waiter"));
        allowOnly("127.0.0.2/32");

        holder.unlock(0, 0);
        awaitCallbackOutcome();
        assertThat(claims()).isEmpty();
        assertThat(west.hasHeardNothing()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void waiterThatSentAMessageIsToldByOneAndItsResultDecides(boolean accepts) {
        NlmClient holder = holder();
        NlmClient waiter = client(west, "waiter");
        waiter.send(Procedure.LOCK_MSG, waiter.lockArguments(0, 0, true, false)).join();
        assertThat(result(west.nextLockCall().arguments())).isEqualTo(LockResult.BLOCKED);

        holder.unlock(0, 0);
        ClientMachine.Heard granted = west.nextLockCall();
        assertThat(granted.procedure()).isEqualTo(Procedure.GRANTED_MSG.number());
        Bytes cookie = granted.arguments().bytes();
        LockResult answer = accepts ? LockResult.GRANTED : LockResult.DENIED;
        // Another address's result counts for nothing.
        holder.send(Procedure.GRANTED_RES, out -> out.bytes(cookie).int32(1 - answer.code()))
                .join();
        waiter.send(Procedure.GRANTED_RES, out -> out.bytes(cookie).int32(answer.code()))
                .join();
        soon().during(A_WHILE).until(() -> claims().size() == (accepts ? 1 : 0));
    }

    @Test
    void waitersPastTheBoundAreLeftToAskAgain() {
        NlmClient holder = holder();
        NlmClient waiter = client(west, "waiter");
        var answers = new ArrayList<CompletableFuture<LockResult>>();
        for (int offset = 0; offset < Waiters.MAX_PER_HOST + 10; offset++) {
            answers.add(waiter.lockOrWait(2L * offset, 1));
        }
        assertThat(answers.stream().map(CompletableFuture::join)).containsOnly(LockResult.BLOCKED);

        holder.unlock(0, 0);
        soon().during(A_WHILE).until(() -> claims().size() == Waiters.MAX_PER_HOST);
    }
}
