package io.flexcache.nfs.export;

import io.flexcache.identity.map.IdentityMap;
import io.flexcache.identity.map.User;
import io.flexcache.nfs.rpc.Call;
import io.flexcache.nfs.rpc.Credential;
import io.flexcache.nfs.rpc.Flavor;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.UserError;
import io.flexcache.volume.Volume;
import java.net.InetAddress;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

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
        List<ClientNetwork> allowedClients,
        Security security) {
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

    /** For AUTH_SYS alone. */
    public Export(
            String junctionPath,
            Squash squash,
            int anonymousUid,
            int anonymousGid,
            boolean readOnly,
            List<ClientNetwork> allowedClients) {
        this(junctionPath, squash, anonymousUid, anonymousGid, readOnly, allowedClients, Security.DEFAULT);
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

    public Export with(Security next) {
        return new Export(junctionPath, squash, anonymousUid, anonymousGid, readOnly, allowedClients, next);
    }

    /** Whether the call is protected as the export asks. */
    public boolean accepts(Call call) {
        return security.flavors().contains(call.credential().flavor()) && acceptsConnectionOf(call);
    }

    public boolean acceptsConnectionOf(Call call) {
        return call.isOverTls() || !security.requiresTls();
    }

    /** Whether the call's client could as well have named this user, and been believed. */
    public boolean believes(Call call, int uid) {
        return call.credential().flavor() == Flavor.SYS
                && (squash == Squash.NONE || (squash == Squash.ROOT ? uid != 0 : uid == anonymousUid));
    }

    public Owners owners(Call call) {
        return new Owners(
                security.identities().current(),
                security.namesOwnersToAll() || call.credential().flavor() != Flavor.SYS);
    }

    /** Who a request runs as. One that is not protected as the export asks is anonymous. */
    public Caller caller(Call call, Bytes client) {
        return caller(accepts(call) ? call.credential() : new Credential.None(), client);
    }

    Caller caller(Credential credential, Bytes client) {
        IdentityMap map = security.identities().current();
        Optional<Caller> claimed = switch (credential) {
            case Credential.None _ -> Optional.empty();
            case Credential.Sys sys -> Optional.of(new Caller(sys.uid(), sys.gid(), groups(sys, map), client));
            case Credential.Kerberos proven ->
                map.user(proven.principal()).map(user -> new Caller(user.uid(), user.gid(), user.groups(), client));
        };
        return claimed.isEmpty() ? anonymous(client) : squashed(claimed.get());
    }

    /** Who a user's requests run as. */
    public Caller squashed(Caller user) {
        return switch (squash) {
            case NONE -> user;
            case ROOT -> withoutRoot(user);
            case ALL -> anonymous(user.client());
        };
    }

    private Caller anonymous(Bytes client) {
        return new Caller(anonymousUid, anonymousGid, List.of(), client);
    }

    /** AUTH_SYS has room for 16 groups, so a user of the map has the map's too. */
    private static List<Integer> groups(Credential.Sys sys, IdentityMap map) {
        Optional<User> user = map.user(sys.uid());
        return user.isEmpty()
                ? sys.groups()
                : Stream.of(sys.groups(), List.of(user.get().gid()), user.get().groups())
                        .flatMap(List::stream)
                        .distinct()
                        .toList();
    }

    private Caller withoutRoot(Caller caller) {
        return new Caller(
                caller.uid() == 0 ? anonymousUid : caller.uid(),
                caller.gid() == 0 ? anonymousGid : caller.gid(),
                caller.groups().stream()
                        .map(gid -> gid == 0 ? anonymousGid : gid)
                        .toList(),
                caller.client());
    }
}
