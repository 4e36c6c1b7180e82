package io.flexcache.nfs.export;

import io.flexcache.nfs.rpc.Credential;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.UserError;
import io.flexcache.volume.Volume;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/**
 * Where a volume is mounted from, and the rules for its clients.
 *
 * @param junctionPath the absolute path that clients mount
 * @param allowedClients the networks that may use the volume; empty lets everyone in
 */
public record Export(
        String junctionPath,
        Squash squash,
        int anonymousUid,
        int anonymousGid,
        boolean readOnly,
        List<ClientNetwork> allowedClients) {
    public static final int NOBODY = 65_534;
    public static final Export DEFAULT = new Export("/vol", Squash.NONE, NOBODY, NOBODY, false, List.of());

    /** Whose requests run as the anonymous user. */
    public enum Squash {
        NONE,
        ROOT,
        ALL
    }

    public Export {
        boolean plain = components(junctionPath).stream()
                .allMatch(name -> name.length() <= Volume.MAX_NAME_BYTES
                        && !name.toString().matches("\\.\\.?"));
        if (!junctionPath.startsWith("/") || !plain) {
            throw new UserError("The junction path \"" + Bytes.of(junctionPath)
                    + "\" must be an absolute path of plain names, like /vol.");
        }
        allowedClients = List.copyOf(allowedClients);
    }

    /** An export as a user words it. The squash is "none", "root" or "all", in any case. */
    public static Export of(String junctionPath, String squash, boolean readOnly, List<String> allowedNetworks) {
        Squash parsed = Arrays.stream(Squash.values())
                .filter(known -> known.name().equalsIgnoreCase(squash))
                .findFirst()
                .orElseThrow(() -> new UserError("The squash \"" + Bytes.of(squash) + "\" must be None, Root or All."));
        return new Export(
                junctionPath,
                parsed,
                NOBODY,
                NOBODY,
                readOnly,
                allowedNetworks.stream().map(ClientNetwork::parse).toList());
    }

    /** The names that lead from the server's root to the volume's. */
    public List<Bytes> junction() {
        return components(junctionPath);
    }

    /** A path's names, which need not be text. */
    public static List<Bytes> components(Bytes path) {
        return Arrays.stream(new String(path.toArray(), StandardCharsets.ISO_8859_1).split("/", -1))
                .filter(name -> !name.isEmpty())
                .map(name -> Bytes.of(name.getBytes(StandardCharsets.ISO_8859_1)))
                .toList();
    }

    private static List<Bytes> components(String path) {
        return components(Bytes.of(path));
    }

    public boolean admits(InetAddress client) {
        return allowedClients.isEmpty() || allowedClients.stream().anyMatch(network -> network.contains(client));
    }

    /** Whether a client that names this user is believed. */
    public boolean believes(int uid) {
        return squash == Squash.NONE || (squash == Squash.ROOT ? uid != 0 : uid == anonymousUid);
    }

    /** Who a request runs as. */
    public Caller caller(Credential credential, Bytes client) {
        if (squash == Squash.ALL || !(credential instanceof Credential.Sys sys)) {
            return new Caller(anonymousUid, anonymousGid, List.of(), client);
        }
        if (squash == Squash.NONE) {
            return new Caller(sys.uid(), sys.gid(), sys.groups(), client);
        }
        List<Integer> groups =
                sys.groups().stream().map(gid -> gid == 0 ? anonymousGid : gid).toList();
        return new Caller(
                sys.uid() == 0 ? anonymousUid : sys.uid(), sys.gid() == 0 ? anonymousGid : sys.gid(), groups, client);
    }
}
