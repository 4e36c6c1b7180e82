package io.flexcache.node.protocol;

import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.text.Addresses;
import io.flexcache.admin.text.Typed;
import io.flexcache.nfs.export.Export;
import io.flexcache.node.identity.IdentityPart;
import io.flexcache.node.metrics.OperationMetrics;
import io.flexcache.replication.relay.Door;
import io.flexcache.smb.SmbServer;
import io.flexcache.smb.call.Status;
import io.flexcache.smb.dispatch.Observer;
import io.flexcache.smb.logon.Admission;
import io.flexcache.smb.logon.Denial;
import io.flexcache.smb.session.Policy;
import io.flexcache.smb.session.Shares;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** SMB 2 and 3, which a node serves if it is asked to. */
final class SmbProtocol implements ClientProtocol {
    @Option(
            names = "--smb",
            paramLabel = "H:P",
            description = "Where to serve SMB, which clients seek at port 445. The share is \"vol\" (default: none).")
    @Nullable
    String address;

    @Override
    public String name() {
        return "SMB";
    }

    @Override
    public void checkFlags() {
        if (address != null) {
            var _ = Addresses.parse(address);
        }
    }

    @Override
    public List<Door> doors() {
        return address == null ? List.of() : List.of(new Door("smb", Addresses.parse(address), false, true));
    }

    @Override
    public Optional<Server> start(Common node, Settings settings) {
        if (address == null) {
            return Optional.empty();
        }
        var operations = new OperationMetrics(node.metrics(), name());
        Observer observer = (command, nanos, status) -> operations.record(
                command.name(),
                nanos,
                status.isError() && status != Status.MORE_PROCESSING_REQUIRED ? status.name() : "OK");
        var smb = SmbServer.start(
                node.volume(),
                Addresses.parse(address),
                policy(settings),
                new SmbServer.Surroundings(node.identities(), node.acceptor(), new SmbLimits(node.rates()), observer));
        publish(smb, node.metrics());
        return Optional.of(new Running(smb));
    }

    /** SMB is no way round what the setting security asks of NFS: Kerberos alone, signed, or encrypted. */
    static Policy policy(Settings settings) {
        Export export = NfsProtocol.export(settings);
        List<String> flavors = Typed.list(settings.text(Setting.SECURITY));
        boolean takesUnproven = flavors.contains("sys");
        boolean takesUnsigned = takesUnproven || flavors.contains("krb5");
        boolean takesPlainText = takesUnsigned || flavors.contains("krb5i");
        return new Policy(
                export::admits,
                export::squashed,
                export.readOnly(),
                new Admission(takesUnproven, settings.isOn(Setting.SMB_GUEST)),
                !takesUnsigned || settings.text(Setting.SMB_SIGNING).equals("Required"),
                !takesPlainText || settings.text(Setting.SMB_ENCRYPTION).equals("Required"),
                settings.duration(Setting.SMB_KERBEROS_LIFETIME));
    }

    private static void publish(SmbServer smb, MeterRegistry registry) {
        Gauge.builder("flexcache.smb.connections", smb::connections)
                .description("Connections that SMB clients have open")
                .register(registry);
        Gauge.builder("flexcache.smb.sessions", smb::sessions)
                .description("SMB sessions that have logged on")
                .register(registry);
        for (Denial why : Denial.values()) {
            FunctionCounter.builder("flexcache.smb.refused.logons", smb, each -> each.denials(why))
                    .description("SMB logons that were refused")
                    .tag("reason", why.name().toLowerCase(Locale.ROOT))
                    .register(registry);
        }
    }

    private record Running(SmbServer smb) implements Server {
        @Override
        public InetSocketAddress address() {
            return smb.address();
        }

        @Override
        public String location() {
            return Addresses.format(address()) + "/" + Shares.VOLUME;
        }

        @Override
        public void apply(Settings settings) {
            smb.update(policy(settings));
        }

        /** The keytab is the node's, and NFS reports on it. */
        @Override
        public Optional<IdentityPart> identity() {
            return Optional.empty();
        }

        @Override
        public int connections() {
            return smb.connections();
        }

        @Override
        public void close() {
            smb.close();
        }
    }
}
