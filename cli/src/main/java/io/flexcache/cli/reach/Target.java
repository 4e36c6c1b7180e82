package io.flexcache.cli.reach;

import io.flexcache.admin.api.Quota;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.client.IdentityClient;
import io.flexcache.admin.settings.Setting;
import io.flexcache.volume.UserError;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A node, and what differs with where it runs. */
public interface Target extends AutoCloseable {
    AdminClient admin();

    /** The nodes of a cache of several constituents, by their pods; empty for any other. Closing this closes them. */
    default Map<String, Target> constituents() {
        return Map.of();
    }

    default IdentityClient identity() {
        if (!admin().node().settings().containsKey(Setting.SECURITY.key())) {
            throw new UserError("this node is of a release without users; upgrade it first");
        }
        return admin().identity();
    }

    /** Changes settings, and gives them as they then are. */
    Map<String, String> set(Map<String, String> changes);

    /** The address that offers should carry, or null to leave that to the origin. */
    @Nullable
    String advertisedAddress();

    /** Tells the user how to get at a folder on the node's host. */
    String howToFetch(String folder);

    @Override
    void close();

    /** Edits an origin's quotas and gives them, or gives nothing and changes nothing if somebody else has just done so. */
    Optional<List<Quota>> tryChangingQuotas(UnaryOperator<List<Quota>> edit);
}
