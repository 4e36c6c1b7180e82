package io.flexcache.nfs;

import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.nlm.LockManager;
import io.flexcache.nfs.portmap.Callbacks;
import io.flexcache.nfs.portmap.Mapping;
import io.flexcache.nfs.portmap.PortmapOptions;
import io.flexcache.nfs.portmap.PortmapProgram;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.ReplyCache;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rquota.QuotaProgram;
import io.flexcache.nfs.v4.state.ServerState;
import io.flexcache.volume.UserError;
import io.flexcache.volume.Volume;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.stream.Stream;

/** Wires up the portmapper, and the programs that clients can find only through it. Those share NFS's port number. */
final class SidePrograms {
    private final PortmapOptions options;
    private final ExportedVolume exported;
    private final Transport transport;
    private final LockManager locks;
    private final List<Program> programs;

    SidePrograms(
            PortmapOptions options,
            InetSocketAddress nfs,
            Volume volume,
            ExportedVolume exported,
            ReplyCache replies,
            ServerState state) {
        this.options = options;
        this.exported = exported;
        this.transport = state.site().transport();
        InetAddress own = nfs.isUnresolved() || nfs.getAddress().isAnyLocalAddress() ? null : nfs.getAddress();
        var callbacks = new Callbacks(transport, own, options.clientPort(), this::admits);
        this.locks = new LockManager(exported, replies, state.site(), state.grace(), callbacks, options.mountedAs());
        List<Program> quotas = QuotaProgram.versions(exported, subject -> transport.onLoop(volume.quota(subject)));
        this.programs =
                Stream.concat(locks.programs().stream(), quotas.stream()).toList();
    }

    /** To be served on NFS's TCP port. */
    List<Program> programs() {
        return programs;
    }

    /** Opens the other three sockets, given what the TCP port serves, and gives the portmapper's address. */
    InetSocketAddress listen(InetSocketAddress nfs, List<Program> overTcp) {
        try {
            transport.listenForDatagrams(nfs, programs, this::admits);
        } catch (IOException failure) {
            throw cannotServe("locks and quotas over UDP", nfs, failure, "Choose another address with --nfs.");
        }
        List<Program> portmapper = PortmapProgram.versions(
                Stream.concat(mappings(overTcp, true, nfs), mappings(programs, false, nfs))
                        .toList(),
                nfs.getAddress());
        try {
            InetSocketAddress bound = transport.listen(options.address(), portmapper, this::admits);
            transport.listenForDatagrams(bound, portmapper, this::admits);
            locks.start();
            return bound;
        } catch (IOException failure) {
            throw cannotServe(
                    "the portmapper",
                    options.address(),
                    failure,
                    String.valueOf(failure.getMessage()).contains("Permission denied")
                            ? "A port below 1024 needs root or CAP_NET_BIND_SERVICE."
                            : "Stop this machine's rpcbind if it has the port, or choose another address with --portmap.");
        }
    }

    private boolean admits(InetAddress client) {
        return exported.export().admits(client);
    }

    private static Stream<Mapping> mappings(List<Program> programs, boolean tcp, InetSocketAddress address) {
        return programs.stream().map(each -> new Mapping(each.number(), each.version(), tcp, address.getPort()));
    }

    private static UserError cannotServe(String what, InetSocketAddress address, IOException failure, String remedy) {
        String cause = String.valueOf(failure.getMessage()).replaceFirst("^bind\\(\\.\\.\\) failed[^:]*: ", "");
        return new UserError(
                "Cannot serve %s on %s:%d: %s. %s"
                        .formatted(what, address.getHostString(), address.getPort(), cause, remedy),
                failure);
    }
}
