package io.flexcache.e2e.kernel;

import io.flexcache.e2e.node.Child;
import io.flexcache.e2e.node.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A realm on MIT's KDC, at {@link Guest#HOST}. Its folder has all that {@code join_realm} in {@code realm.sh} gives a guest:
 * the machine "client", and the users ann, bob and eve.
 */
public final class Realm implements AutoCloseable {
    public static final String NAME = "FLEX.TEST";
    public static final String DOMAIN = "flex.test";

    private final Path folder;
    private final Child kdc;

    /** {@code enter} is a command that runs another in the guest's network, or is empty where this process is there. */
    public Realm(Path folder, List<String> enter) throws IOException {
        this.folder = Files.createDirectories(folder);
        Files.writeString(folder.resolve("krb5.conf"), """
                [libdefaults]
                default_realm = %1$s
                dns_lookup_kdc = false
                dns_canonicalize_hostname = false
                rdns = false
                kdc_timesync = 0
                default_ccache_name = FILE:/run/tickets/krb5cc_%%{uid}
                [realms]
                %1$s = {
                  kdc = %2$s
                  database_name = %3$s/database
                  key_stash_file = %3$s/stash
                  disable_pac = true
                }
                [domain_realm]
                .%4$s = %1$s
                """.formatted(NAME, Guest.HOST, folder, DOMAIN));
        Files.writeString(
                folder.resolve("hosts"), "127.0.0.1 localhost\n192.0.2.10 client.%s client guest\n".formatted(DOMAIN));
        Run.of(
                        command(List.of(
                                "kdb5_util",
                                "create",
                                "-s",
                                "-P",
                                UUID.randomUUID().toString())),
                        "")
                .output();
        export(folder.resolve("client.keytab"), "nfs/client." + DOMAIN, "ann", "bob", "eve");
        List<String> server = List.of("setpriv", "--pdeathsig", "KILL", "krb5kdc", "-n");
        kdc = new Child(command(Stream.concat(enter.stream(), server.stream()).toList()), folder.resolve("log"));
    }

    public Path folder() {
        return folder;
    }

    /** Names a server's address for the guests that join from now on, and gives a keytab with its new keys. */
    public Path server(String host, String address) throws IOException {
        Files.writeString(
                folder.resolve("hosts"), "%s %s.%s\n".formatted(address, host, DOMAIN), StandardOpenOption.APPEND);
        return keytab(host);
    }

    /** Gives the server new keys, and a keytab with those and the ones before. */
    public Path keytab(String host) {
        return export(
                folder.resolve(host + ".keytab"),
                "nfs/%s.%s".formatted(host, DOMAIN),
                "cifs/%s.%s".formatted(host, DOMAIN));
    }

    private Path export(Path keytab, String... principals) {
        String requests = Stream.of(principals)
                .map(name -> "addprinc -randkey %1$s\nktadd -k %2$s %1$s\n".formatted(name, keytab))
                .collect(Collectors.joining());
        Run.of(command(List.of("kadmin.local")), requests).output();
        return keytab;
    }

    /** The file that KRB5_CONFIG names. */
    public String configuration() {
        return folder.resolve("krb5.conf").toString();
    }

    private ProcessBuilder command(List<String> words) {
        var builder = new ProcessBuilder(
                Stream.concat(Stream.of("env"), words.stream()).toList());
        builder.environment().putAll(Map.of("KRB5_CONFIG", configuration(), "KRB5_KDC_PROFILE", configuration()));
        builder.environment().merge("PATH", ":/usr/sbin", String::concat);
        return builder;
    }

    @Override
    public void close() {
        kdc.kill();
    }
}
