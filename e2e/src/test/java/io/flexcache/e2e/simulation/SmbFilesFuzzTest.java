package io.flexcache.e2e.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.flexcache.e2e.simulation.SmbMachine.Call;
import io.flexcache.e2e.simulation.SmbMachine.Handle;
import io.flexcache.smb.call.Command;
import io.flexcache.smb.call.FileId;
import io.flexcache.smb.call.Service;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.file.field.Out;
import io.flexcache.smb.security.AccessMask;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.sharing.Claim;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Requests at random, some of them damaged, from clients of two sites at once. */
class SmbFilesFuzzTest extends SmbFilesStory {
    private static final List<String> PATHS = List.of("d\\a", "d\\A", "d\\b", "d\\a:s", "d\\e", "d\\e\\c", "d:s", "d");
    private static final List<Integer> CONTROLS = List.of(
            0x9003C, 0x9C040, 0x900C0, 0x900A4, 0x900A8, 0x900C4, 0x940CF, 0x980C8, 0x98208, 0x98344, 0x983E8, 0x140078,
            0x1401D4, 0x144064, 0x1440F2);
    private static final List<Integer> ACCESSES = List.of(
            AccessMask.GENERIC_ALL,
            AccessMask.MAXIMUM_ALLOWED,
            AccessMask.GENERIC_READ,
            AccessMask.READ_ATTRIBUTES,
            AccessMask.DELETE);

    private record Held(SmbMachine machine, Handle handle) {}

    private final List<Held> handles = new ArrayList<>();
    private final List<Call> calls = new ArrayList<>();
    private Random random = new Random(0);

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void everyRequestIsAnsweredWithoutAFaultAndNothingStaysHeld(int seed) {
        random = new Random(seed);
        InodeId folder = folder(east, "d");
        List<SmbMachine> machines = List.of(machine(east), machine(east), machine(site(seed % 4)));
        for (int step = 0; step < 1500; step++) {
            if (handles.isEmpty() || random.nextInt(4) == 0) {
                create(any(machines));
            } else {
                Held held = any(handles);
                calls.add(held.machine.send(damaged(message(held))));
            }
            world.run(Duration.ofMillis(random.nextInt(40)));
            for (SmbMachine machine : machines) {
                machine.breaks.forEach(told -> machine.send(SmbMessage.acknowledge(told.key(), told.to())));
                machine.breaks.clear();
            }
        }
        machines.forEach(machine -> machine.end(seed % 2 == 0 ? Service.Ending.LOST : Service.Ending.DISCONNECTED));
        pass(310);

        assertThat(calls).allSatisfy(call -> {
            assertThat(call.reply).as("%s", call.command()).isDone();
            // The connection takes an index past the message's end for a bad parameter.
            if (call.reply.isCompletedExceptionally()) {
                assertThat(call.reply.exceptionNow()).isInstanceOf(IndexOutOfBoundsException.class);
            }
        });
        assertThat(calls.stream()
                        .filter(call -> !call.reply.isCompletedExceptionally() && call.status() == Status.SUCCESS)
                        .count())
                .isGreaterThan(200);
        assertUnclaimed(folder);
    }

    private void assertUnclaimed(InodeId inode) {
        var everything = claim(READ | WRITE | DELETE, READ | WRITE | DELETE);
        Attributes attributes = attributes(west, inode);
        world.await(west.volume.sharing().open(inode, everything));
        assertThat(world.await(west.volume.sharing().test(inode, new Claim.Lock(everything.owner(), 0, -1, true))))
                .isEmpty();
        attributes.windows().streams().values().forEach(this::assertUnclaimed);
        if (attributes.isDirectory()) {
            world.await(west.volume.list(Caller.ROOT, inode, 0, 1000))
                    .entries()
                    .forEach(entry -> assertUnclaimed(entry.inode()));
        }
    }

    private void create(SmbMachine machine) {
        String path = any(PATHS);
        SmbCreate create = SmbCreate.of(path)
                .access(path.equals("d") ? AccessMask.GENERIC_READ : any(ACCESSES))
                .sharing(random.nextInt(4) == 0 ? random.nextInt(8) : 7)
                .disposition(random.nextBoolean() ? 3 : random.nextInt(6))
                .options(
                        path.endsWith("e")
                                ? SmbCreate.DIRECTORY
                                : random.nextInt(12) == 0 ? SmbCreate.DELETE_ON_CLOSE : 0);
        if (random.nextBoolean()) {
            create.lease(1 + random.nextInt(30), any(List.of(R, RH, RW, RWH))).durable(calls.size());
        }
        Call call = machine.send(damaged(create.encode()));
        calls.add(call);
        Futures.when(
                call.reply,
                reply -> {
                    if (reply.status() == Status.SUCCESS) {
                        ByteBuffer body = reply.parts().getFirst();
                        handles.add(new Held(
                                machine, new Handle(new FileId(body.getLong(64), body.getLong(72)), 0, Map.of())));
                    }
                },
                _ -> {});
    }

    private SmbMessage message(Held held) {
        Handle file = held.handle;
        return switch (random.nextInt(14)) {
            case 0 -> SmbMessage.read(file, random.nextInt(50), 100);
            case 1 -> SmbMessage.write(file, random.nextInt(50), "some data");
            case 2 -> SmbMessage.lock(file, random.nextInt(3), random.nextInt(3), any(List.of(1, 2, 4, 0x11, 0x12)));
            case 3 -> SmbMessage.list(file, any(List.of("*", "a", "<.>")), 300);
            case 4 -> SmbMessage.watch(file, 300);
            case 5 -> SmbMessage.query(file, 1 + random.nextInt(4), random.nextInt(64));
            case 6 -> SmbMessage.set(file, any(List.of(4, 11, 14, 15, 16, 19, 20, 39, 64)), numbers(new Out()));
            case 7 -> SmbMessage.rename(file, random.nextInt(5) == 0 ? ":t" : any(PATHS), random.nextBoolean());
            case 8 -> SmbMessage.dispose(file, random.nextBoolean());
            case 9 ->
                SmbMessage.control(
                        file,
                        any(CONTROLS),
                        numbers(
                                random.nextBoolean()
                                        ? new Out().id(any(handles).handle.id())
                                        : new Out()));
            case 10 -> SmbMessage.flush(file);
            default -> {
                handles.remove(held);
                yield SmbMessage.close(file);
            }
        };
    }

    private Out numbers(Out out) {
        random.ints(random.nextInt(7), -1, 9).forEach(out::int64);
        return out;
    }

    private SmbMessage damaged(SmbMessage message) {
        if (message.command() != Command.CLOSE && random.nextInt(4) == 0) {
            ByteBuffer body = message.body().toBuffer();
            random.ints(1 + random.nextInt(3), 2, body.limit())
                    .forEach(at -> body.put(
                            at, (byte) (random.nextBoolean() ? random.nextInt() : any(List.of(0, -1, 0x7F, 0x80)))));
        }
        return message;
    }

    private <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
