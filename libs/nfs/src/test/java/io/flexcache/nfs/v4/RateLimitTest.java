package io.flexcache.nfs.v4;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.status.Status;
import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Mutation;
import io.flexcache.volume.NewAttributes;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RateLimitTest extends Version4Test {
    private static final String LARGE = "x".repeat(100_000);

    @Test
    void aCompoundCountsOnceAndOneThatOnlyRenewsNeverWaits() {
        SessionClient busy = client("busy");
        SessionClient idle = client("idle");
        rates.set(1, 0);
        Request4 twentyFiles = request();
        IntStream.range(0, 20).forEach(_ -> twentyFiles.at(file));
        assertThat(busy.send(twentyFiles)).succeedsWithin(Duration.ofSeconds(10));

        List<CompletableFuture<Reply4>> waiting = IntStream.range(1, 31)
                .mapToObj(slot -> busy.send(atFile(), slot, 1))
                .toList();
        IntStream.range(0, 100).forEach(_ -> idle.run(request()).ok());
        assertThat(waiting.getLast()).isNotDone();
        rates.set(0, 0);
        waiting.forEach(reply -> reply.join().ok());
    }

    @Test
    void aUserWithABacklogDoesNotKeepAnotherWaiting() {
        SessionClient greedy = client("greedy");
        SessionClient modest = client("modest");
        modest.credential = Credential.of(7, 7);
        StateId greedyOpen = open(greedy);
        StateId modestOpen = open(modest);
        rates.set(0, 100_000);
        List<CompletableFuture<Reply4>> backlog = IntStream.range(1, 31)
                .mapToObj(slot -> greedy.send(atFile().write(greedyOpen, LARGE), slot, 1))
                .toList();
        backlog.get(1).join().ok();

        modest.run(atFile().write(modestOpen, "x")).ok();
        assertThat(backlog.getLast()).isNotDone();
        rates.set(0, 0);
        backlog.forEach(reply -> reply.join().ok());
    }

    @Test
    void aClientKeepsItsLocksThroughAWaitLongerThanItsLease() {
        restart(Duration.ofSeconds(2));
        SessionClient holder = client("holder");
        StateId open = open(holder);
        assertThat(lock(holder, open, 0, 1)).isEqualTo(Status.OK);
        rates.set(0, 20_000);
        holder.run(atFile().write(open, LARGE)).ok();
        holder.run(atFile().write(open, "after five seconds")).ok();

        SessionClient rival = client("rival");
        assertThat(lock(rival, open(rival), 0, 1)).isEqualTo(Status.DENIED);
    }

    @Test
    void aRecalledWriterKeepsItsDelegationWhileALimitHoldsUpItsWrites() {
        restart(Duration.ofSeconds(3));
        SessionClient holder = client("holder");
        StateId delegation = holder.run(atFile().open(BOTH, 0)).opened().delegation();
        rates.set(0, 20_000);
        List<CompletableFuture<Reply4>> writes = IntStream.range(1, 5)
                .mapToObj(slot -> holder.send(atFile().write(delegation, LARGE), slot, 1))
                .toList();
        var _ = volume.mutate(Caller.ROOT, new Mutation.SetAttributes(file, NewAttributes.ofMode(0600), null));

        writes.get(1).join().ok();
        holder.run(atFile().add(Operation.DELEGRETURN, delegation::encode)).ok();
    }
}
