package io.flexcache.nfs.nlm;

import static io.flexcache.nfs.testing.NlmClient.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flexcache.identity.map.Identities;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.Security;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Flavor;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.rpc.XdrWriter;
import io.flexcache.nfs.testing.ClientMachine;
import io.flexcache.nfs.testing.NlmClient;
import io.flexcache.nfs.testing.PortmappedTest;
import io.flexcache.nfs.testing.UdpClient;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** Locks and shares that do not wait. */
class NlmLockingTest extends PortmappedTest {
    @Test
    void overlappingLocksConflictAndDisjointOrSharedOnesCoexist() {
        NlmClient a = client(east, "a");
        NlmClient b = client(west, "b");
        assertThat(a.lock(10, 10)).isEqualTo(LockResult.GRANTED);
        assertThat(b.lock(20, 0)).isEqualTo(LockResult.GRANTED);
        assertThat(b.lock(0, 11)).isEqualTo(LockResult.DENIED);
        assertThat(a.lock(Long.MAX_VALUE, 1)).isEqualTo(LockResult.DENIED);

        a.exclusive = false;
        b.exclusive = false;
        assertThat(b.lock(10, 5)).isEqualTo(LockResult.DENIED);
        assertThat(a.lock(10, 5)).isEqualTo(LockResult.GRANTED);
        assertThat(b.lock(10, 5)).isEqualTo(LockResult.GRANTED);
        assertThat(b.lock(15, 1)).isEqualTo(LockResult.DENIED);
        assertThat(a.unlock(15, 1)).isEqualTo(LockResult.GRANTED);
        assertThat(b.lock(15, 1)).isEqualTo(LockResult.GRANTED);
        assertThat(observed).contains("NLM_LOCK OK", "NLM_LOCK DENIED", "NLM_UNLOCK OK");
    }

    @Test
    void ownersDifferByProcessByNameAndByAddress() {
        assertThat(client(east, "localhost").lock(0, 0)).isEqualTo(LockResult.GRANTED);
        NlmClient sibling = client(east, "localhost");
        sibling.process++;

        for (NlmClient other : List.of(sibling, client(east, "other"), client(west, "localhost"))) {
            assertThat(other.unlock(0, 0)).isEqualTo(LockResult.GRANTED);
            assertThat(other.lock(0, 0)).isEqualTo(LockResult.DENIED);
        }
    }

    @Test
    void testNamesTheHolderAndTakesNothing() {
        NlmClient b = client(west, "b");
        assertThat(result(b.test(0, 0))).isEqualTo(LockResult.GRANTED);
        NlmClient a = client(east, "a");
        a.process = 42;
        assertThat(a.lock(5, 0)).isEqualTo(LockResult.GRANTED);
        assertThat(result(a.test(0, 0))).isEqualTo(LockResult.GRANTED);

        XdrReader holder = b.test(0, 6);
        assertThat(result(holder)).isEqualTo(LockResult.DENIED);
        assertThat(List.of(holder.bool(), holder.int32(), holder.bytes(), holder.int64(), holder.int64()))
                .containsExactly(true, 42, Bytes.EMPTY, 5L, 0L);
    }

    @Test
    void lockNeedsTheRightToReadOrWriteTheFile() {
        NlmClient user = client(east, "a");
        user.credential = Credential.of(1000, 1000);
        assertThat(user.lock(0, 0)).isEqualTo(LockResult.FAILED);
        user.exclusive = false;
        assertThat(user.lock(0, 0)).isEqualTo(LockResult.GRANTED);

        user.file = make("secret", FileType.FILE, 0600);
        assertThat(user.lock(0, 0)).isEqualTo(LockResult.FAILED);
        assertThat(result(user.test(0, 0))).isEqualTo(LockResult.FAILED);
        assertThat(user.share(Procedure.SHARE, 0, 3, false)).isEqualTo(LockResult.FAILED);
        assertThat(volume.sharing().claims(user.file)).isEmpty();
    }

    @Test
    void squashedRootAndReadOnlyExportsGiveOnlySharedLocks() {
        NlmClient root = client(east, "a");
        server.update(Export.of("/vol", "root", false, List.of()));
        assertThat(root.lock(0, 0)).isEqualTo(LockResult.FAILED);
        server.update(Export.of("/vol", "none", true, List.of()));
        assertThat(root.lock(0, 0)).isEqualTo(LockResult.READ_ONLY);
        root.exclusive = false;
        assertThat(root.lock(0, 0)).isEqualTo(LockResult.GRANTED);
    }

    @Test
    void exportThatRequiresKerberosNeitherBelievesNorRefusesTheUser() {
        server.update(Export.DEFAULT.with(new Security(List.of(Flavor.KRB5), false, false, Identities.NONE)));
        NlmClient user = client(east, "a");
        user.credential = Credential.of(1000, 1000);
        user.file = make("secret", FileType.FILE, 0600);
        assertThat(user.lock(0, 0)).isEqualTo(LockResult.GRANTED);
    }

    @Test
    void whatCannotBeLockedIsRefusedWithItsReason() {
        NlmClient a = client(east, "a");
        assertThat(a.lock(-2, 3)).isEqualTo(LockResult.TOO_BIG);
        a.file = new InodeId(999);
        assertThat(a.lock(0, 0)).isEqualTo(LockResult.STALE);
        a.file = InodeId.ROOT;
        assertThat(a.lock(0, 0)).isEqualTo(LockResult.FAILED);
    }

    @Test
    void lateRetransmissionUndoesNothing() {
        NlmClient a = client(east, "a");
        assertThat(result(a.send(-1, Procedure.LOCK, a.lockArguments(0, 0, false, false))))
                .isEqualTo(LockResult.GRANTED);
        assertThat(result(a.send(-2, Procedure.UNLOCK, a.unlockArguments(0, 0))))
                .isEqualTo(LockResult.GRANTED);

        assertThat(result(a.send(-1, Procedure.LOCK, a.lockArguments(0, 0, false, false))))
                .isEqualTo(LockResult.GRANTED);
        assertThat(claims()).isEmpty();
        a.lock(0, 0);
        assertThat(result(a.send(-2, Procedure.UNLOCK, a.unlockArguments(0, 0))))
                .isEqualTo(LockResult.GRANTED);
        assertThat(claims()).hasSize(1);
    }

    @Test
    void locksWorkOverUdp() throws IOException {
        NlmClient a = client(east, "a");
        try (var udp = new UdpClient("127.0.0.2", server.address())) {
            XdrReader reply = udp.call(
                    NlmProgram.NUMBER, 4, Procedure.LOCK.number(), a.credential, a.lockArguments(0, 0, true, false));
            assertThat(reply.int32()).isZero();
            assertThat(result(reply)).isEqualTo(LockResult.GRANTED);
        }
        assertThat(client(west, "b").lock(0, 1)).isEqualTo(LockResult.DENIED);
        a.unlock(0, 0);
        assertThat(claims()).isEmpty();
    }

    @Test
    void messagesAreAnsweredByCallsToTheClient() {
        NlmClient a = client(east, "a");
        NlmClient b = client(west, "b");
        assertThat(message(a, east, Procedure.LOCK_MSG, a.lockArguments(0, 0, false, false)))
                .isEqualTo(LockResult.GRANTED);
        assertThat(message(b, west, Procedure.TEST_MSG, b.testArguments(0, 0))).isEqualTo(LockResult.DENIED);
        assertThat(message(b, west, Procedure.LOCK_MSG, b.lockArguments(0, 0, true, false)))
                .isEqualTo(LockResult.BLOCKED);
        assertThat(message(b, west, Procedure.CANCEL_MSG, b.cancelArguments(0, 0)))
                .isEqualTo(LockResult.GRANTED);
        assertThat(message(a, east, Procedure.UNLOCK_MSG, a.unlockArguments(0, 0)))
                .isEqualTo(LockResult.GRANTED);
        assertThat(claims()).isEmpty();
    }

    private static LockResult message(
            NlmClient client, ClientMachine machine, Procedure procedure, Consumer<XdrWriter> arguments) {
        assertThat(client.send(procedure, arguments).join().remaining()).isZero();
        ClientMachine.Heard heard = machine.nextLockCall();
        assertThat(heard.procedure()).isEqualTo(procedure.number() + 5);
        return result(heard.arguments());
    }

    @Test
    void messageFromAClientThatCannotHearItsResultTakesNoLock() {
        NlmClient deaf = client(DEAF, "a");
        deaf.send(Procedure.LOCK_MSG, deaf.lockArguments(0, 0, false, false)).join();
        assertThat(claims()).isEmpty();
        assertThat(observed).contains("NLM_CALLBACK CB_PATH_DOWN");
    }

    @Test
    void sharesDenyEachOtherUntilUnshared() {
        NlmClient a = client(east, "a");
        NlmClient b = client(west, "b");
        assertThat(a.share(Procedure.SHARE, Claim.Open.READ, Claim.Open.WRITE, false))
                .isEqualTo(LockResult.GRANTED);
        assertThat(b.share(Procedure.SHARE, Claim.Open.WRITE, 0, false)).isEqualTo(LockResult.DENIED);
        assertThat(b.share(Procedure.SHARE, Claim.Open.READ, Claim.Open.READ, false))
                .isEqualTo(LockResult.DENIED);
        assertThat(b.share(Procedure.SHARE, Claim.Open.READ, 0, false)).isEqualTo(LockResult.GRANTED);

        assertThat(a.share(Procedure.UNSHARE, 0, 0, false)).isEqualTo(LockResult.GRANTED);
        assertThat(b.share(Procedure.SHARE, Claim.Open.WRITE, 0, false)).isEqualTo(LockResult.GRANTED);
    }

    @Test
    void unmonitoredLockNeverWaitsAndFreeAllEndsItWithTheShares() {
        NlmClient pc = client(east, "pc");
        NlmClient other = client(west, "pc");
        assertThat(result(pc.send(Procedure.NM_LOCK, pc.lockArguments(0, 0, false, false))))
                .isEqualTo(LockResult.GRANTED);
        pc.share(Procedure.SHARE, 3, 3, false);
        assertThat(result(other.send(Procedure.NM_LOCK, other.lockArguments(0, 0, true, false))))
                .isEqualTo(LockResult.DENIED);

        other.freeAll();
        assertThat(claims()).hasSize(2);
        pc.freeAll();
        assertThat(claims()).isEmpty();
    }

    @Test
    void hostThatIsShutOutCanCallNoMoreAndLosesItsLocks() {
        NlmClient a = client(east, "a");
        a.lock(0, 0);
        allowOnly("127.0.0.3/32");

        assertThatThrownBy(() -> a.lock(0, 0)).hasMessageContaining("AUTH_ERROR");
        NlmClient b = client(west, "b");
        soon().until(() -> b.lock(0, 0) == LockResult.GRANTED);
    }
}
