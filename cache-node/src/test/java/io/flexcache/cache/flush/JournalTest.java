package io.flexcache.cache.flush;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.peering.codec.Effects;
import io.flexcache.peering.codec.Inodes;
import io.flexcache.peering.wire.Wire;
import io.flexcache.testkit.SimulatedHost;
import io.flexcache.testkit.World;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.change.Effect;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class JournalTest {
    private static final long COST = 1000;

    private final World world = new World(1);
    private final SimulatedHost host = new SimulatedHost(world, "cache", 64);
    private Journal journal;

    @BeforeEach
    void start() {
        host.start();
        journal = new Journal(host.loop, host.store);
    }

    private void cutPowerAfterSync() {
        world.await(host.store.sync());
        host.kill(true);
        start();
    }

    /** Overwrites the start of one file, in a change that follows these. */
    private long write(String text, long... previous) {
        var file = new InodeId(2);
        ByteBuffer data = StandardCharsets.UTF_8.encode(text);
        Wire.Change.Builder change = Wire.Change.newBuilder()
                .setNumber(journal.nextNumber())
                .setCost(COST)
                .setMade(Inodes.encode(host.loop.now()))
                .addAllEffects(Effects.encode(List.of(new Effect.WriteData(file, 0, data))));
        for (long number : previous) {
            change.addStepsBuilder().setInode(file.value()).setPrevious(number);
        }
        host.store
                .tables()
                .atomically(
                        data.remaining(),
                        () -> journal.append(
                                change.build(), host.store.extents().write(file.value(), 0, data, change.getNumber())));
        return change.getNumber();
    }

    private String flushed(Journal.Dirty dirty) {
        return world.await(journal.load(dirty))
                .getEffects(0)
                .getWrite()
                .getData()
                .toStringUtf8();
    }

    @Test
    void aClosureHasWhatAChangeDependsOnOnceInOrderAndNothingElse() {
        long first = write("a");
        long left = write("b", first);
        write("unrelated");
        long right = write("c", first);
        long last = write("d", right, left);

        assertThat(journal.closure(last, _ -> false))
                .extracting(Journal.Dirty::number)
                .containsExactly(first, left, right, last);
        assertThat(journal.closure(last, known -> known == left || known == right))
                .extracting(Journal.Dirty::number)
                .containsExactly(last);
    }

    @Test
    void aClosureThatIsTooLargeForItsBoundIsNotGiven() {
        long last = write("b", write("a"));

        assertThat(journal.closureWithin(last, _ -> false, journal.wireBytes())).isPresent();
        assertThat(journal.closureWithin(last, _ -> false, journal.wireBytes() - 1))
                .isEmpty();
    }

    @Test
    void dirtyChangesUseUpTheCreditAndFlushedOnesGiveItBack() {
        assertThat(journal.hasRoomFor(1)).isFalse();
        journal.setCredit(2 * COST, false);
        write("a");
        write("b");
        assertThat(journal.hasRoomFor(1)).isFalse();

        journal.remove(journal.changes().firstEntry().getValue());
        assertThat(journal.hasRoomFor(COST)).isTrue();
        assertThat(journal.hasRoomFor(COST + 1)).isFalse();
    }

    @Test
    void noCreditLetsDirtyDataPassAQuarterOfTheCache() {
        journal.setCredit(Long.MAX_VALUE, false);
        long quarter = host.store.room().capacityBytes() / 4;

        assertThat(journal.hasRoomFor(quarter)).isTrue();
        assertThat(journal.hasRoomFor(quarter + 1)).isFalse();
    }

    @Test
    void eachDirtyChangeSurvivesAPowerCutWithItsOwnDataAndSoDoesTheCredit() {
        journal.setCredit(3 * COST, true);
        long sent = write("one");
        write("new", write("old", sent));
        journal.remove(journal.changes().get(sent));

        cutPowerAfterSync();

        assertThat(journal.changes().values()).extracting(this::flushed).containsExactly("old", "new");
        assertThat(journal.hasRoomFor(COST)).isTrue();
        assertThat(journal.hasRoomFor(COST + 1)).isFalse();
        assertThat(journal.chargesCuts()).isTrue();
    }
}
