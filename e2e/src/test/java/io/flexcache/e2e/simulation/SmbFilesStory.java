package io.flexcache.e2e.simulation;

import io.flexcache.identity.map.Identities;
import io.flexcache.smb.call.Limits;
import io.flexcache.smb.file.FileService;
import io.flexcache.smb.file.field.In;
import io.flexcache.smb.file.lease.Caching;
import io.flexcache.volume.Caller;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.Loop;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** A scripted run with SMB's file service at each site, and clients that speak to it without a network. */
abstract class SmbFilesStory extends WindowsStory {
    static final int R = Caching.READ;
    static final int RH = Caching.READ | Caching.HANDLE;
    static final int RW = Caching.READ | Caching.WRITE;
    static final int RWH = Caching.ALL;

    private static final Limits UNLIMITED = new Limits() {
        @Override
        public CompletableFuture<Void> operation(InetAddress host) {
            return Futures.done();
        }

        @Override
        public CompletableFuture<Void> transfer(Caller caller, int bytes) {
            return Futures.done();
        }

        @Override
        public void refund(int bytes) {}
    };

    private final Map<Loop, FileService> services = new HashMap<>();
    private final Map<UUID, SmbMachine> machines = new HashMap<>();

    /** A folder in the root that the site has made, and so holds if it writes back. */
    InodeId folder(Site site, String name) {
        return make(site, InodeId.ROOT, name, FileType.DIRECTORY);
    }

    SmbMachine machine(Site site) {
        return machine(site, new UUID(1, machines.size() + 1), 2000);
    }

    SmbMachine machine(Site site, UUID guid, int uid) {
        FileService service = services.computeIfAbsent(
                site.loop, loop -> new FileService(loop, site.volume, Identities.NONE, this::breakLease, UNLIMITED));
        machines.put(guid, new SmbMachine(world, site.loop, service, guid, uid));
        return machines.get(guid);
    }

    private boolean breakLease(UUID client, ByteBuffer body) {
        return machines.get(client).breaks.add(new SmbMachine.Break(body.getInt(8), body.getInt(24), body.getInt(28)));
    }

    /** The breaks that have come by a moment from now, since this was last asked. */
    List<SmbMachine.Break> breaks(SmbMachine machine) {
        pass(1);
        List<SmbMachine.Break> taken = List.copyOf(machine.breaks);
        machine.breaks.clear();
        return taken;
    }

    static String read(SmbMachine machine, SmbMachine.Handle file) {
        ByteBuffer body = machine.ask(SmbMessage.read(file, 0, 1000));
        return new String(In.bytes(body, 16, body.getInt(4)), StandardCharsets.ISO_8859_1);
    }

    /** The names in a listing or in a notification, whose lengths are at that place of each entry. */
    static List<String> names(ByteBuffer body, int lengthIndex) {
        List<String> names = new ArrayList<>();
        for (int at = 8; at < body.limit(); at = body.getInt(at) == 0 ? body.limit() : at + body.getInt(at)) {
            names.add(In.text(body, at + lengthIndex + 4, body.getInt(at + lengthIndex)));
        }
        return names;
    }
}
