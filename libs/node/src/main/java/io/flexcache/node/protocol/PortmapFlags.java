package io.flexcache.node.protocol;

import io.flexcache.admin.text.Addresses;
import io.flexcache.nfs.portmap.PortmapOptions;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags of the portmapper, which version 3's locks and rquota need. */
final class PortmapFlags {
    private static final Pattern HOST = Pattern.compile("[A-Za-z0-9:][A-Za-z0-9.:_-]{0,254}");
    private static final int MAX_NAMES = 8;
    private static final int MAX_PORT = 65_535;

    @Option(
            names = "--portmap",
            paramLabel = "H:P",
            description = "Where to serve a portmapper, which clients seek at port 111. It turns on NFSv3 locks and"
                    + " rquota (default: none).")
    @Nullable
    String address;

    @Option(
            names = "--mounted-as",
            paramLabel = "HOST",
            split = ",",
            description = "The address that clients mount, if it is not the node's own, as behind a Service. NFSv3"
                    + " clients reclaim their locks only when a restart is announced under it.")
    List<String> mountedAs = new ArrayList<>();

    /** For tests, whose clients cannot have port 111. */
    @Option(names = "--client-portmap-port", hidden = true)
    int clientPort = PortmapOptions.WELL_KNOWN_PORT;

    /** Throws a {@link UserError} for flags that cannot work with NFS at that address. */
    Optional<PortmapOptions> options(InetSocketAddress nfs) {
        if (address == null) {
            refuseIf(!mountedAs.isEmpty(), "--mounted-as is for NFSv3 locks, which need --portmap too");
            return Optional.empty();
        }
        InetSocketAddress own = Addresses.parse(address);
        refuseIf(
                !nfs.getAddress().isAnyLocalAddress() && !nfs.getAddress().equals(own.getAddress()),
                "--portmap %s would send clients to a host where --nfs %s does not listen; give both the same host"
                        .formatted(Addresses.format(own), Addresses.format(nfs)));
        refuseIf(
                own.getPort() != 0 && own.getPort() == nfs.getPort(),
                "--portmap and --nfs both name port %d; give each its own".formatted(own.getPort()));
        refuseIf(mountedAs.size() > MAX_NAMES, "--mounted-as takes at most %d hosts".formatted(MAX_NAMES));
        for (String name : mountedAs) {
            refuseIf(
                    !HOST.matcher(name).matches() || name.matches("[^:]*:[^:]*"),
                    "--mounted-as \"%s\" is not a host's name or address; write it like 10.96.0.7, without a port"
                            .formatted(Bytes.of(name)));
        }
        refuseIf(clientPort < 1 || clientPort > MAX_PORT, "--client-portmap-port must be from 1 to " + MAX_PORT);
        return Optional.of(new PortmapOptions(own, mountedAs, clientPort));
    }

    void requireMountedAs() {
        refuseIf(
                address != null && mountedAs.isEmpty(),
                "a replica with --portmap needs --mounted-as, with the addresses that clients mount, or a failover would lose their NFSv3 locks");
    }

    private static void refuseIf(boolean wrong, String message) {
        if (wrong) {
            throw new UserError(message);
        }
    }
}
