package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.ClientDelegation;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No file changes behind the back of a client that holds its delegation. */
class ClientDelegationsTest extends Story {
    private static final Bytes CLIENT = Bytes.of("client");

    private static final class Delegated implements ClientDelegation {
        final InodeId file;
        final boolean write;
        boolean recalled;

        Delegated(InodeId file, boolean write) {
            this.file = file;
            this.write = write;
        }

        @Override
        public InodeId file() {
            return file;
        }

        @Override
        public Bytes client() {
            return CLIENT;
        }

        @Override
        public boolean isWrite() {
            return write;
        }

        @Override
        public void recall() {
            recalled = true;
        }
    }

    private Delegated delegate(Site site, InodeId file, boolean write) {
        read(site, file);
        world.await(site.volume.sharing().recordClient(CLIENT, true));
        var delegation = new Delegated(file, write);
        assertThat(world.await(site.volume.sharing().delegate(delegation))).isTrue();
        return delegation;
    }

    private void crash(Site site) {
        site.kill(true);
        site.start();
        pass(15);
    }

    @ParameterizedTest
    @CsvSource({"0, 0", "0, 1", "0, 3", "1, 0", "1, 1", "1, 2", "3, 0", "3, 1", "3, 3"})
    void changeWaitsAfterARestartUntilTheHolderHasBeenBack(int home, int other) {
        Site site = sites.all().get(home);
        Site writer = sites.all().get(other);
        InodeId file = file(origin, InodeId.ROOT, "f", "old");
        delegate(site, file, false);
        crash(site);
        assertThat(read(writer, file)).isEqualTo("old");
        refused(Failure.TRY_LATER, () -> write(writer, file, 0, "new"));
        site.volume.sharing().reclaimed(CLIENT);
        long reclaimedAt = world.now();
        world.await(insist(() -> writer.volume.mutate(Caller.ROOT, writing(file, 0, "new"))));
        assertThat(Duration.ofNanos(world.now() - reclaimedAt))
                .as("the time left for a return that is sent again")
                .isGreaterThan(Duration.ofSeconds(2));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void readWaitsAfterARestartForWhatTheHolderHasYetToSend(int home) {
        Site site = sites.all().get(home);
        InodeId file = file(site, InodeId.ROOT, "f", "old");
        delegate(site, file, true);
        crash(site);
        refused(Failure.TRY_LATER, () -> read(west, file));
        world.await(site.volume.mutate(new Caller(0, 0, List.of(), CLIENT), writing(file, 0, "new")));
        site.volume.sharing().endGrace();
        pass(6);
        assertThat(read(west, file)).isEqualTo("new");
    }

    @Test
    void idlenessAloneTakesNoDelegationFromAClientButAReaderDoes() {
        InodeId file = file(east, InodeId.ROOT, "f", "old");
        InodeId unused = file(east, InodeId.ROOT, "unused", "old");
        Delegated delegation = delegate(east, file, true);

        pass(16 * 60);

        assertThat(east.cache.delegations().writer(unused)).isNull();
        assertThat(delegation.recalled).isFalse();
        refused(Failure.TRY_LATER, () -> read(west, file));
        assertThat(delegation.recalled).isTrue();
    }

    @Test
    void neitherANeighbourNorAFileThatWasGivenBackWaits() {
        InodeId held = file(origin, InodeId.ROOT, "held", "old");
        InodeId returned = file(origin, InodeId.ROOT, "returned", "old");
        InodeId neighbour = file(origin, InodeId.ROOT, "neighbour", "old");
        delegate(origin, held, false);
        origin.volume.sharing().undelegate(delegate(origin, returned, false));
        pass(3);
        crash(origin);
        crash(origin);
        write(around, returned, 0, "new");
        write(around, neighbour, 0, "new");
        refused(Failure.TRY_LATER, () -> write(around, held, 0, "new"));
    }

    @Test
    void changeWaitsForARecallThatABrokenLinkInterrupted() {
        InodeId file = file(origin, InodeId.ROOT, "f", "old");
        Delegated delegation = delegate(around, file, false);
        around.wan.cut();
        pass(15);
        refused(Failure.TRY_LATER, () -> write(origin, file, 0, "new"));
        assertThat(delegation.recalled).isTrue();
        around.volume.sharing().undelegate(delegation);
        write(origin, file, 0, "new");
    }

    @Test
    void cacheThatIsCutOffRecallsItsClientsBeforeTheOriginLetsAWriterPass() {
        InodeId file = file(origin, InodeId.ROOT, "f", "old");
        Delegated leased = delegate(east, file, false);
        Delegated held = delegate(east, file(east, InodeId.ROOT, "own", "text"), true);
        cutOff(east);
        assertThat(world.runUntil(() -> leased.recalled, Duration.ofMinutes(1))).isTrue();
        pass(2);
        assertThat(east.cache.link().lease().isValid())
                .as("the client had time to answer")
                .isTrue();
        pass(60);
        assertThat(held.recalled).isFalse();
    }
}
