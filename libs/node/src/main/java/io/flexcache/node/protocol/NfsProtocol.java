package io.flexcache.node.protocol;

import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.text.Addresses;
import io.flexcache.admin.text.Typed;
import io.flexcache.nfs.NfsServer;
import io.flexcache.nfs.export.Export;
import io.flexcache.node.identity.IdentityPart;
import io.flexcache.node.metrics.OperationMetrics;
import io.flexcache.replication.relay.Door;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** NFS and MOUNT, which every node serves. */
final class NfsProtocol implements ClientProtocol {
    @Option(
            names = "--nfs",
            paramLabel = "H:P",
            description = "Where to serve NFS and MOUNT (default: ${DEFAULT-VALUE}).")
    String address = "127.0.0.1:2049";

    @Mixin
    PortmapFlags portmap = new PortmapFlags();

    @Mixin
    SecurityFlags keys = new SecurityFlags();

    @Override
    public String name() {
        return "NFS";
    }

    /** A folder in use is the likelier cause of a taken port, so that is left for the server to report. */
    @Override
    public void checkFlags() {
        var _ = portmap.options(Addresses.parse(address));
        keys.check();
    }

    @Override
    public List<Door> doors() {
        InetSocketAddress nfs = Addresses.parse(address);
        return portmap.options(nfs)
                .map(mapper ->
                        List.of(new Door("nfs", nfs, true, true), new Door("portmap", mapper.address(), true, true)))
                .orElseGet(() -> List.of(new Door("nfs", nfs, false, true)));
    }

    @Override
    public Optional<Server> start(Common node, Settings settings) {
        var security = new NfsSecurity(node.acceptor(), keys.tls(), node.identities());
        var nfs = NfsServer.start(
                node.volume(),
                Addresses.parse(address),
                export(settings).with(security.apply(settings)),
                new OperationMetrics(node.metrics(), "NFS")::record,
                settings.duration(Setting.NFS_LEASE),
                portmap.options(Addresses.parse(address)),
                security.gss(),
                security.tls(),
                node.rates());
        security.publish(node.metrics());
        return Optional.of(new Running(nfs, security, settings));
    }

    static Export export(Settings settings) {
        return Export.of(
                settings.text(Setting.JUNCTION_PATH),
                settings.text(Setting.SQUASH),
                settings.isOn(Setting.READ_ONLY),
                Typed.list(settings.text(Setting.ALLOWED_NETWORKS)));
    }

    private static final class Running implements Server {
        private final NfsServer nfs;
        private final NfsSecurity security;
        private volatile String junctionPath = "";

        Running(NfsServer nfs, NfsSecurity security, Settings settings) {
            this.security = security;
            this.nfs = nfs;
            apply(settings);
        }

        @Override
        public InetSocketAddress address() {
            return nfs.address();
        }

        @Override
        public String location() {
            return Addresses.format(address())
                    + junctionPath
                    + nfs.portmapAddress()
                            .map(mapper -> ", its portmapper on " + Addresses.format(mapper))
                            .orElse("");
        }

        @Override
        public void apply(Settings settings) {
            junctionPath = settings.text(Setting.JUNCTION_PATH);
            nfs.update(export(settings).with(security.apply(settings)));
            nfs.setLease(settings.duration(Setting.NFS_LEASE));
        }

        @Override
        public Optional<IdentityPart> identity() {
            return Optional.of(security);
        }

        @Override
        public int connections() {
            return nfs.connections();
        }

        @Override
        public void close() {
            nfs.close();
            security.close();
        }
    }
}
