package io.flexcache.admin.client;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.api.GroupInfo;
import io.flexcache.admin.api.IdentityStatus;
import io.flexcache.admin.api.UserInfo;
import io.flexcache.admin.api.UserWithPassword;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** A node's identity map as blocking calls, which fail with a {@code UserError}. Only an origin takes changes. Any thread may call it. */
public final class IdentityClient {
    private final Calls calls;
    private final Duration timeout;

    IdentityClient(Calls calls, Duration timeout) {
        this.calls = calls;
        this.timeout = timeout;
    }

    public IdentityStatus status() {
        return calls.call("/v1/identity", null, timeout, IdentityStatus.class);
    }

    public List<UserInfo> users() {
        return List.of(calls.call("/v1/identity/users", null, timeout, UserInfo[].class));
    }

    public List<GroupInfo> groups() {
        return List.of(calls.call("/v1/identity/groups", null, timeout, GroupInfo[].class));
    }

    /** Adds the user durably, or replaces the one of that name, whose password stays. */
    public UserInfo set(UserInfo user) {
        return calls.call("/v1/origin/users/set", user, timeout, UserInfo.class);
    }

    /** The same, with a password for SMB. An empty one takes away the one that the user has. */
    public UserInfo set(UserInfo user, String password) {
        return calls.call(
                "/v1/origin/users/set-with-password", new UserWithPassword(user, password), timeout, UserInfo.class);
    }

    /** Adds the group durably, or replaces the one of that name. */
    public GroupInfo set(GroupInfo group) {
        return calls.call("/v1/origin/groups/set", group, timeout, GroupInfo.class);
    }

    public void removeUser(String name) {
        calls.call("/v1/origin/users/remove", Map.of("name", name), timeout, JsonNode.class);
    }

    public void removeGroup(String name) {
        calls.call("/v1/origin/groups/remove", Map.of("name", name), timeout, JsonNode.class);
    }
}
