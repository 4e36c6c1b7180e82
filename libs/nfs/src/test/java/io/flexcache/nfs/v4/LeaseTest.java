package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.Limits;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A client loses a lock only when it is itself silent past its lease, and somebody else wants the lock. */
class LeaseTest extends Version4Test {
    private static final Duration LEASE = Duration.ofSeconds(2);
    private static final Duration TWO_LEASES = LEASE.multipliedBy(2);

    private int rivals;

    @BeforeEach
    void shortenTheLease() {
        restart(LEASE);
    }

    private SessionClient holder() {
        SessionClient holder = client("holder");
        assertThat(lock(holder, open(holder), 0, 10)).isEqualTo(Status.OK);
        return holder;
    }

    private void awaitSilent(int clients) {
        await().atMost(Duration.ofSeconds(30)).until(() -> volume.sharing().silentClients() == clients);
    }

    private Status rivalLocks(long offset) {
        SessionClient rival = client("rival " + rivals++);
        return lock(rival, open(rival), offset, 1);
    }

    private Request4 removal(int number) {
        return request().at(InodeId.ROOT).named(Operation.REMOVE, "absent-" + number);
    }

    @Test
    void silentClientKeepsALockThatNobodyWants() {
        SessionClient holder = holder();
        awaitSilent(1);
        assertThat(rivalLocks(10)).isEqualTo(Status.OK);
        holder.run(request()).ok();
        assertThat(rivalLocks(9)).isEqualTo(Status.DENIED);
    }

    @Test
    void silentClientLosesItsLocksAndItsRecordToTheFirstWhoAsks() {
        SessionClient holder = holder();
        awaitSilent(1);
        assertThat(rivalLocks(9)).isEqualTo(Status.OK);
        assertThat(volume.sharing().recordedClients().join()).hasSize(1);
        assertThat(holder.run(request()).status).isEqualTo(Status.BADSESSION);
    }

    @Test
    void silentClientsReservationGivesWayToAWriteWithoutAnOpen() {
        client("holder")
                .run(atFile().open(BOTH | NO_DELEGATION, Claim.Open.WRITE))
                .ok();
        awaitSilent(1);
        client("writer").run(atFile().write(StateId.ANONYMOUS, "x")).ok();
    }

    @Test
    void restartDoesNotWaitForASilentClientThatHadOnlyOpens() {
        SessionClient opener = client("opener");
        StateId open = open(opener);
        await().atMost(Duration.ofSeconds(30))
                .until(() -> volume.sharing().recordedClients().join().isEmpty());
        opener.run(atFile().write(open, "still open")).ok();
        await().until(() -> volume.sharing().recordedClients().join().size() == 1);
    }

    @Test
    void silentClientsMakeRoomForOthers() {
        server.setLease(Duration.ofSeconds(10));
        List<SessionClient> crowd = IntStream.range(0, Limits.SESSIONS / Limits.SESSIONS_PER_CLIENT)
                .mapToObj(number -> client("one of many " + number))
                .toList();
        for (SessionClient client : crowd) {
            open(client);
            IntStream.range(1, Limits.SESSIONS_PER_CLIENT)
                    .forEach(_ -> client.createSession().ok());
        }
        awaitSilent(crowd.size());
        client("newcomer");
        awaitSilent(crowd.size() - 1);
        assertThat(crowd.stream().map(client -> client.run(request()).status).filter(status -> status != Status.OK))
                .containsExactly(Status.BADSESSION);
    }

    @Test
    void sessionsBeyondTheWideOnesGetFewSlots() {
        // Nobody is to fall silent meanwhile, which would make room.
        server.setLease(Duration.ofMinutes(10));
        for (int number = 0; number < Limits.WIDE_SESSIONS / Limits.SESSIONS_PER_CLIENT; number++) {
            SessionClient client = client("one of many " + number);
            IntStream.range(1, Limits.SESSIONS_PER_CLIENT)
                    .forEach(_ -> client.createSession().ok());
        }
        SessionClient late = client("late");
        late.send(request(), Limits.FEW_SLOTS - 1, 1).join().ok();
        assertThat(late.send(request(), Limits.FEW_SLOTS, 1).join().status).isEqualTo(Status.BADSLOT);
    }

    @Test
    void leaseStandsStillWhileTheServerHoldsARequest() {
        SessionClient holder = holder();
        var originIsBack = new CompletableFuture<Void>();
        volume.holdUntil(originIsBack);
        var held = holder.send(removal(0));
        await().during(TWO_LEASES).until(() -> rivalLocks(0) == Status.DENIED);
        originIsBack.complete(null);
        assertThat(held.join().status).isEqualTo(Status.NOENT);
        assertThat(rivalLocks(0)).isEqualTo(Status.DENIED);
    }

    @Test
    void changesThatAreStuckLeaveSomeSlotsFree() {
        SessionClient holder = holder();
        var originIsBack = new CompletableFuture<Void>();
        volume.holdUntil(originIsBack);
        List<CompletableFuture<Reply4>> changes = IntStream.range(0, Limits.SLOTS)
                .mapToObj(slot -> holder.send(removal(slot), slot, slot == 0 ? ++holder.sequence : 1))
                .toList();
        assertThat(changes.getLast())
                .succeedsWithin(Duration.ofSeconds(30))
                .matches(reply -> reply.status == Status.DELAY);
        holder.send(request(), Limits.SLOTS - 1, 2).join().ok();
        originIsBack.complete(null);
        assertThat(changes.getFirst().join().status).isEqualTo(Status.NOENT);
    }

    @Test
    void changesThatFillEverySlotAllRunWhenTheNodeAnswers() {
        SessionClient holder = holder();
        var answer = new CompletableFuture<Void>();
        volume.holdUntil(answer);
        int before = volume.mutations();
        List<CompletableFuture<Reply4>> changes = IntStream.range(0, Limits.SLOTS)
                .mapToObj(slot -> holder.send(removal(slot), slot, slot == 0 ? ++holder.sequence : 1))
                .toList();
        await().until(() -> volume.mutations() - before >= Limits.SLOTS * 7 / 8);
        answer.complete(null);
        assertThat(changes).allMatch(change -> change.join().status == Status.NOENT);
    }

    @Test
    void serversOwnPauseDoesNotCountAgainstAClient() {
        var paused = new CompletableFuture<Void>();
        server.close();
        server = NfsServer.start(
                volume,
                ANY_PORT,
                Export.DEFAULT,
                (operation, _, _) -> {
                    if (operation.equals("GETFH")) {
                        paused.completeOnTimeout(null, TWO_LEASES.toMillis(), TimeUnit.MILLISECONDS)
                                .join();
                    }
                },
                LEASE);
        holder();
        client("bystander").run(atFile().add(Operation.GETFH)).ok();
        assertThat(rivalLocks(0)).isEqualTo(Status.DENIED);
    }

    @Test
    void clientKeepsTheLongerLeaseThatItWasToldOf() {
        server.setLease(Duration.ofMinutes(2));
        SessionClient holder = holder();
        assertThat(holder.run(atFile().get(Attribute.LEASE_TIME)).values().int32())
                .isEqualTo(120);
        server.setLease(LEASE);
        assertThat(client("later")
                        .run(atFile().get(Attribute.LEASE_TIME))
                        .values()
                        .int32())
                .isEqualTo(2);
        await().during(TWO_LEASES).until(() -> rivalLocks(0) == Status.DENIED);
    }
}
