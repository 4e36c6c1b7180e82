package io.flexcache.node.protocol;

import io.flexcache.admin.api.IdentityStatus;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.text.Typed;
import io.flexcache.identity.health.Health;
import io.flexcache.identity.kerberos.Acceptor;
import io.flexcache.identity.kerberos.Refusal;
import io.flexcache.identity.map.Identities;
import io.flexcache.nfs.export.Security;
import io.flexcache.nfs.rpc.Flavor;
import io.flexcache.nfs.rpc.Tls;
import io.flexcache.nfs.rpc.Verdict;
import io.flexcache.nfs.security.Gss;
import io.flexcache.nfs.security.TlsKeys;
import io.flexcache.node.identity.IdentityPart;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Kerberos and TLS for NFS, as far as the flags have given their keys. Any thread may call it. */
final class NfsSecurity implements IdentityPart, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(NfsSecurity.class.getName());
    private static final Health NO_KEYTAB = Health.bad(
            "NoKeytab",
            "The setting security takes only Kerberos, and the node has no keytab, so no client is served. Give it one with --keytab.");
    private static final Health NO_CERTIFICATE = Health.bad(
            "NoCertificate",
            "The setting requireNfsTls is on, and the node has no certificate, so no client is served. Give it one with --nfs-tls-cert-file.");

    private final Identities identities;
    private final Optional<Acceptor> acceptor;
    private final Optional<Gss> gss;
    private final Optional<TlsKeys> tls;
    private volatile Map<String, Health> lacking = Map.of();

    NfsSecurity(Optional<Acceptor> acceptor, Optional<TlsKeys> tls, Identities identities) {
        this.identities = identities;
        this.acceptor = acceptor;
        gss = acceptor.map(keys -> new Gss(keys, identities));
        this.tls = tls;
    }

    Verdict.Judge gss() {
        return gss.isPresent() ? gss.get() : Verdict.Judge.NONE;
    }

    Tls tls() {
        return tls.isPresent() ? tls.get() : Tls.NONE;
    }

    /** Puts the settings into effect, and gives what the export is to ask. What is required is never waived for lack of keys. */
    synchronized Security apply(Settings settings) {
        gss.ifPresent(calls -> calls.setLifetime(settings.duration(Setting.KERBEROS_CONTEXT_LIFETIME)));
        List<Flavor> listed = Typed.list(settings.text(Setting.SECURITY)).stream()
                .map(Flavor::named)
                .toList();
        boolean requiresTls = settings.isOn(Setting.REQUIRE_NFS_TLS);
        Map<String, Health> now = new HashMap<>();
        if (acceptor.isEmpty() && !listed.contains(Flavor.SYS)) {
            now.put(IdentityStatus.KERBEROS, NO_KEYTAB);
        }
        if (tls.isEmpty() && requiresTls) {
            now.put(IdentityStatus.NFS_TLS, NO_CERTIFICATE);
        }
        now.values().stream()
                .filter(health -> !lacking.containsValue(health))
                .forEach(health -> LOG.warning(health::message));
        lacking = now;
        return new Security(
                acceptor.isEmpty() && listed.contains(Flavor.SYS) ? List.of(Flavor.SYS) : listed,
                requiresTls,
                settings.text(Setting.OWNER_NAMES).equals("All"),
                identities);
    }

    @Override
    public Map<String, Health> health() {
        Map<String, Health> all = new HashMap<>(lacking);
        acceptor.ifPresent(keys -> all.put(IdentityStatus.KERBEROS, keys.health()));
        tls.ifPresent(keys -> all.put(IdentityStatus.NFS_TLS, keys.health()));
        return all;
    }

    @Override
    public void reread() {
        acceptor.ifPresent(Acceptor::checkKeytab);
        tls.ifPresent(TlsKeys::check);
    }

    void publish(MeterRegistry registry) {
        acceptor.ifPresent(keys -> Stream.of(Refusal.values())
                .forEach(why -> FunctionCounter.builder(
                                "flexcache.kerberos.refused.tickets", keys, each -> each.refusals(why))
                        .description("Kerberos tickets that were refused")
                        .tag("reason", why.name().toLowerCase(Locale.ROOT))
                        .register(registry)));
        gss.ifPresent(calls -> {
            Gauge.builder("flexcache.kerberos.contexts", calls::contexts)
                    .description("Kerberos contexts that clients can use")
                    .register(registry);
            Stream.of(Gss.Rejection.values())
                    .forEach(why -> FunctionCounter.builder(
                                    "flexcache.kerberos.refused.calls", calls, each -> each.rejections(why))
                            .description("Calls under Kerberos that were not served")
                            .tag("reason", why.name().toLowerCase(Locale.ROOT))
                            .register(registry));
        });
    }

    @Override
    public void close() {
        gss.ifPresent(Gss::close);
    }
}
