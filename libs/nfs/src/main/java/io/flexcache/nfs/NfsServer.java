package io.flexcache.nfs;

import io.flexcache.nfs.export.Export;
import io.flexcache.nfs.export.ExportedVolume;
import io.flexcache.nfs.export.NfsObserver;
import io.flexcache.nfs.portmap.PortmapOptions;
import io.flexcache.nfs.rpc.Program;
import io.flexcache.nfs.rpc.ReplyCache;
import io.flexcache.nfs.rpc.Tls;
import io.flexcache.nfs.rpc.Transport;
import io.flexcache.nfs.rpc.Verdict;
import io.flexcache.nfs.v3.MountProgram;
import io.flexcache.nfs.v3.Nfs3Program;
import io.flexcache.nfs.v4.Nfs4Program;
import io.flexcache.nfs.v4.state.ServerState;
import io.flexcache.nfs.v4.state.Site;
import io.flexcache.volume.UserError;
import io.flexcache.volume.Volume;
import io.flexcache.volume.loop.Rates;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;

/** NFS and MOUNT for one volume on one TCP port. Any thread may call it. */
public final class NfsServer implements AutoCloseable {
    /** How long an NFSv4 client may be silent before its opens and locks can go to another. */
    public static final Duration LEASE = Duration.ofSeconds(90);

    /** A call spends about a fifth of its time in loops that run one task at a time, so more would only wait. */
    private static final int MAX_THREADS = 8;

    private final Transport transport;
    private final ExportedVolume volume;
    private final InetSocketAddress address;
    private final AtomicReference<Duration> lease;
    private final Optional<InetSocketAddress> portmapAddress;

    private NfsServer(
            Transport transport,
            ExportedVolume volume,
            InetSocketAddress address,
            AtomicReference<Duration> lease,
            Optional<InetSocketAddress> portmapAddress) {
        this.portmapAddress = portmapAddress;
        this.lease = lease;
        this.transport = transport;
        this.volume = volume;
        this.address = address;
    }

    /** Listens until it is closed, or throws a {@link UserError} that says why it cannot. */
    public static NfsServer start(Volume volume, InetSocketAddress address, Export export, NfsObserver observer) {
        return start(volume, address, export, observer, LEASE);
    }

    /** The same, with another lease, of whole seconds. */
    public static NfsServer start(
            Volume volume, InetSocketAddress address, Export export, NfsObserver observer, Duration lease) {
        return start(volume, address, export, observer, lease, Optional.empty(), Verdict.Judge.NONE, Tls.NONE);
    }

    /** The same, with RPCSEC_GSS and TLS, and with a portmapper also version 3's locks and rquota. */
    public static NfsServer start(
            Volume volume,
            InetSocketAddress address,
            Export export,
            NfsObserver observer,
            Duration lease,
            Optional<PortmapOptions> portmap,
            Verdict.Judge gss,
            Tls tls) {
        return start(volume, address, export, observer, lease, portmap, gss, tls, new Rates());
    }

    /** The same, under limits on rates. */
    public static NfsServer start(
            Volume volume,
            InetSocketAddress address,
            Export export,
            NfsObserver observer,
            Duration lease,
            Optional<PortmapOptions> portmap,
            Verdict.Judge gss,
            Tls tls,
            Rates rates) {
        var transport = new Transport("nfs", Math.min(Runtime.getRuntime().availableProcessors(), MAX_THREADS));
        var exported = new ExportedVolume(volume, transport, export, observer, rates);
        var replies = new ReplyCache();
        var setting = new AtomicReference<>(lease);
        var state = ServerState.of(new Site(volume.sharing(), transport, exported.handles(), setting::get));
        List<Program> programs = new ArrayList<>(List.of(
                new Nfs4Program(exported, replies, state),
                new Nfs3Program(exported, replies),
                new MountProgram(exported)));
        Optional<SidePrograms> side =
                portmap.map(options -> new SidePrograms(options, address, volume, exported, replies, state));
        side.ifPresent(more -> programs.addAll(more.programs()));
        try {
            InetSocketAddress bound = transport.listen(
                    address, programs, client -> exported.export().admits(client), gss, tls);
            Optional<InetSocketAddress> mapper = side.map(more -> more.listen(bound, programs));
            state.start();
            return new NfsServer(transport, exported, bound, setting, mapper);
        } catch (UserError refusal) {
            transport.close();
            throw refusal;
        } catch (IOException failure) {
            transport.close();
            String cause = String.valueOf(failure.getMessage()).replaceFirst("^bind\\(\\.\\.\\) failed[^:]*: ", "");
            throw new UserError(
                    "Cannot serve NFS on %s:%d: %s. Choose another address with --nfs."
                            .formatted(
                                    address.getHostString(),
                                    address.getPort(),
                                    address.isUnresolved() ? "Unknown host" : cause),
                    failure);
        }
    }

    /** The address that was bound, with its real port. */
    public InetSocketAddress address() {
        return address;
    }

    /** Where the portmapper listens, if there is one. */
    public Optional<InetSocketAddress> portmapAddress() {
        return portmapAddress;
    }

    /** How many connections clients have open. */
    public int connections() {
        return transport.connections();
    }

    /** Applies new rules to every request from now on, on open connections too. */
    public void update(Export export) {
        volume.update(export);
    }

    /** Sets the lease, of whole seconds. A client that may have been told of a longer one keeps that. */
    public void setLease(Duration next) {
        lease.set(next);
    }

    @Override
    public void close() {
        transport.close();
    }
}
