package io.flexcache.nfs.nlm;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Futures;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.status.Status;
import java.util.concurrent.CompletableFuture;

/** The status monitor (NSM version 1), which hears of clients' restarts. It watches hosts for no program but this server. */
public final class StatusProgram implements Program {
    public static final int NUMBER = 100_024;
    public static final int VERSION = 1;
    public static final int STAT = 1;
    public static final int NOTIFY = 6;

    private static final int MON = 2;
    private static final int SIMULATE_CRASH = 5;
    private static final int SUCCEEDED = 0;
    private static final int FAILED = 1;

    private final ExportedVolume volume;
    private final Hosts hosts;
    private final int state;

    StatusProgram(ExportedVolume volume, Hosts hosts, int state) {
        this.volume = volume;
        this.hosts = hosts;
        this.state = state;
    }

    @Override
    public int number() {
        return NUMBER;
    }

    @Override
    public int version() {
        return VERSION;
    }

    @Override
    public int procedures() {
        return NOTIFY + 1;
    }

    @Override
    public boolean has(int procedure) {
        return Program.super.has(procedure) && procedure != SIMULATE_CRASH;
    }

    @Override
    public CompletableFuture<?> serve(Call call) {
        switch (call.procedure()) {
            case NOTIFY -> {
                return hear(call);
            }
            case STAT -> call.reply().int32(SUCCEEDED).int32(state);
            case MON -> call.reply().int32(FAILED).int32(state);
            default -> call.reply().int32(state); // Nothing is monitored, so there is nothing to stop.
        }
        return Futures.DONE;
    }

    /** A machine can speak only for its own address, or any client could free another's locks. */
    private CompletableFuture<?> hear(Call call) {
        long started = System.nanoTime();
        Machine machine = Machine.decode(call.peer(), call.arguments());
        int itsState = call.arguments().int32();
        return hosts.loaded().thenRun(() -> {
            hosts.restarted(machine, itsState);
            volume.observe("NSM_NOTIFY", started, Status.OK);
        });
    }
}
