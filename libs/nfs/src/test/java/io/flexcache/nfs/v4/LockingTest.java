package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.rpc.XdrReader;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class LockingTest extends Version4Test {
    @Test
    void overlappingLocksConflictAndDisjointOnesCoexist() {
        SessionClient a = client("a");
        SessionClient b = client("b");
        StateId first = open(a);
        StateId second = open(b);
        assertThat(lock(a, first, 10, 10)).isEqualTo(Status.OK);

        assertThat(lock(b, second, 20, -1)).isEqualTo(Status.OK);
        Reply4 denied = b.run(atFile().lock(second, 2, false, 0, 11));
        assertThat(denied.status).isEqualTo(Status.DENIED);
        XdrReader holder = denied.of(Operation.LOCK);
        assertThat(List.of(holder.int64(), holder.int64(), holder.uint32(), holder.int64()))
                .containsExactly(10L, 10L, 2L, a.id);

        a.run(atFile().close(first)).ok();
        assertThat(lock(b, second, 0, 11)).isEqualTo(Status.OK);
    }

    @Test
    void waiterIsToldWhenTheLockIsFree() {
        SessionClient a = client("a");
        SessionClient b = client("b");
        StateId held = open(a);
        lock(a, held, 0, -1);
        assertThat(b.run(atFile().lock(open(b), 4, false, 0, 1)).status).isEqualTo(Status.DENIED);
        await().during(Duration.ofMillis(200)).until(b.callbacks::isEmpty);

        a.run(atFile().close(held)).ok();
        await().until(() -> b.callbacks.contains(SessionClient.CB_NOTIFY_LOCK));
    }

    @Test
    void deniedOpenDoesNotEmptyTheFile() {
        SessionClient a = client("a");
        a.run(atFile().open(BOTH | NO_DELEGATION, Claim.Open.WRITE).write(StateId.CURRENT, "precious"))
                .ok();
        SessionClient b = client("b");

        assertThat(b.run(request().at(InodeId.ROOT).createOrEmpty("f")).status).isEqualTo(Status.SHARE_DENIED);
        assertThat(b.run(atFile().write(StateId.ANONYMOUS, "x")).status).isEqualTo(Status.LOCKED);
        assertThat(volume.inode(file).size()).isEqualTo(8);
    }

    @Test
    void openFileOutlivesItsLastName() {
        SessionClient a = client("a");
        StateId open = open(a);
        client("b").run(request().at(InodeId.ROOT).named(Operation.REMOVE, "f")).ok();

        a.run(atFile().write(open, "still here").close(open)).ok();
        assertThat(a.run(atFile().get(Attribute.SIZE)).status).isEqualTo(Status.STALE);
    }

    @Test
    void restartedClientLosesItsOldLocksAndKeepsItsNewOnes() {
        SessionClient before = client("a");
        lock(before, open(before), 0, -1);
        SessionClient after = new SessionClient(this::connect, handles, "a", 2).reclaimed();
        open(after);

        assertThat(volume.sharing().claims(file)).singleElement().isInstanceOf(Claim.Open.class);
        assertThat(volume.sharing().recordedClients().join()).hasSize(1);
    }

    @Test
    void graceKeepsOthersOutAndEndsOnceEveryoneHasReclaimed() {
        await().until(() -> !volume.sharing().inGrace());
        SessionClient before = client("a");
        lock(before, open(before), 0, -1);
        client("never opened anything");
        restart(NfsServer.LEASE);

        SessionClient stranger = arriving("b");
        assertThat(stranger.run(atFile().reclaim(0)).status).isEqualTo(Status.NO_GRACE);
        assertThat(stranger.reclaimed().run(atFile().open(BOTH, 0)).status).isEqualTo(Status.GRACE);
        SessionClient after = arriving("a");
        after.run(atFile().reclaim(0).lock(StateId.CURRENT, 2, true, 0, -1)).ok();
        assertThat(volume.sharing().inGrace()).isTrue();

        after.reclaimed();
        assertThat(volume.sharing().inGrace()).isFalse();
        assertThat(lock(stranger, open(stranger), 0, 1)).isEqualTo(Status.DENIED);
    }

    @Test
    void graceDoesNotRunOutWhileTheNodeCannotDecideReclaims() {
        restart(Duration.ofSeconds(2));
        open(client("absent"));
        var originIsBack = new CompletableFuture<Void>();
        volume.sharing().decideReclaimsAfter(originIsBack);
        restart(Duration.ofSeconds(1));

        await().during(Duration.ofSeconds(4)).until(() -> volume.sharing().inGrace());
        originIsBack.complete(null);
        await().atMost(Duration.ofSeconds(30)).until(() -> !volume.sharing().inGrace());
    }

    @Test
    void graceDoesNotRunOutOnAClientWhoseReclaimIsPutOff() {
        restart(Duration.ofSeconds(2));
        SessionClient before = client("a");
        lock(before, open(before), 0, -1);
        volume.sharing().putOffOpens(true);
        restart(Duration.ofSeconds(2));

        SessionClient after = arriving("a");
        await().during(Duration.ofSeconds(7))
                .atMost(Duration.ofSeconds(9))
                .until(() -> after.run(atFile().reclaim(0)).status == Status.DELAY);
        volume.sharing().putOffOpens(false);
        after.run(atFile().reclaim(0).lock(StateId.CURRENT, 2, true, 0, -1)).ok();
    }

    @Test
    void graceDoesNotRunOutWhileAReclaimIsUnderWay() {
        restart(Duration.ofSeconds(2));
        SessionClient before = client("a");
        lock(before, open(before), 0, -1);
        var answer = new CompletableFuture<Void>();
        volume.sharing().holdOpensUntil(answer);
        restart(Duration.ofSeconds(2));
        var reclaim = arriving("a").send(atFile().reclaim(0).lock(StateId.CURRENT, 2, true, 0, -1));
        await().during(Duration.ofSeconds(4)).until(() -> volume.sharing().inGrace());
        answer.complete(null);
        reclaim.join().ok();
    }

    @Test
    void graceDoesNotRunOutOnAClientThatHasMuchToReclaim() {
        restart(Duration.ofSeconds(3));
        open(client("a"));
        restart(Duration.ofSeconds(3));
        SessionClient after = arriving("a");
        StateId open = after.run(atFile().reclaim(0)).opened().id();
        var offset = new AtomicLong();
        await().during(Duration.ofSeconds(6))
                .until(() -> after.run(atFile().lock(open, 2, true, offset.addAndGet(2), 1)).status == Status.OK);
    }

    @Test
    void graceIsAsLongAsTheLeaseThatClientsWereToldOf() {
        open(client("idle"));
        restart(Duration.ofSeconds(1));
        await().during(Duration.ofSeconds(3)).until(() -> volume.sharing().inGrace());
        arriving("idle").run(atFile().reclaim(0)).ok();
    }

    @Test
    void clientThatMissedOneGraceCannotReclaimInTheNext() {
        restart(Duration.ofSeconds(2));
        open(client("absent"));
        restart(Duration.ofSeconds(1));
        await().atMost(Duration.ofSeconds(30)).until(() -> !volume.sharing().inGrace());
        restart(NfsServer.LEASE);
        open(client("present"));
        restart(NfsServer.LEASE);

        assertThat(arriving("absent").run(atFile().reclaim(0)).status).isEqualTo(Status.NO_GRACE);
    }
}
