package io.flexcache.node.identity;

import io.flexcache.admin.api.GroupInfo;
import io.flexcache.admin.api.UserInfo;
import io.flexcache.identity.map.Group;
import io.flexcache.identity.map.User;

/** Users and groups as the admin API has them. */
public final class Descriptions {
    private Descriptions() {}

    public static UserInfo of(User user) {
        return new UserInfo(
                user.name(),
                Integer.toUnsignedLong(user.uid()),
                Integer.toUnsignedLong(user.gid()),
                user.groups().stream().map(Integer::toUnsignedLong).toList(),
                user.principals(),
                user.sid(),
                user.source().word());
    }

    public static GroupInfo of(Group group) {
        return new GroupInfo(
                group.name(),
                Integer.toUnsignedLong(group.gid()),
                group.sid(),
                group.source().word());
    }
}
