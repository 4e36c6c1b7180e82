package io.flexcache.node.identity;

import io.flexcache.identity.health.Health;
import io.flexcache.node.admin.AdminRoutes;
import java.util.Map;

/** Something that helps a node tell who is asking, from what an administrator gave it. Any thread may call it. */
public interface IdentityPart {
    IdentityPart NONE = Map::of;

    /** By the names in {@code IdentityStatus}. It may lack what has not been asked for. */
    Map<String, Health> health();

    /** Reads its files again, if they have changed. */
    default void reread() {}

    default void addRoutes(AdminRoutes routes) {}
}
