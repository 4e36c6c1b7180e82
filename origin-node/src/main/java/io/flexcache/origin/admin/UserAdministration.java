package io.flexcache.origin.admin;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.flexcache.admin.api.GroupInfo;
import io.flexcache.admin.api.IdentityStatus;
import io.flexcache.admin.api.UserInfo;
import io.flexcache.admin.api.UserWithPassword;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.text.Typed;
import io.flexcache.identity.OriginIdentities;
import io.flexcache.identity.Registry;
import io.flexcache.identity.health.Health;
import io.flexcache.identity.ldap.LdapOptions;
import io.flexcache.identity.map.Group;
import io.flexcache.identity.map.NtHash;
import io.flexcache.identity.map.Rules;
import io.flexcache.identity.map.Source;
import io.flexcache.identity.map.User;
import io.flexcache.node.admin.AdminRoutes;
import io.flexcache.node.identity.Descriptions;
import io.flexcache.node.identity.IdentityPart;
import io.flexcache.volume.UserError;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Gives the origin's identity map its sources: the flags' files, the settings, and the routes that set users. Any thread may call it. */
public final class UserAdministration implements IdentityPart {
    private static final Logger LOG = Logger.getLogger(UserAdministration.class.getName());

    public record Files(
            @Nullable Path users,
            @Nullable Path ldapPassword,
            @Nullable Path ldapCa) {}

    record Removal(String name) {}

    private final OriginIdentities identities;
    private final Files files;

    public UserAdministration(OriginIdentities identities, Files files) {
        this.identities = identities;
        this.files = files;
        despiteFullDisk(() -> identities.useFile(files.users()));
    }

    public void apply(Settings settings) {
        despiteFullDisk(() -> identities.useDomain(settings.text(Setting.IDENTITY_DOMAIN)));
        List<String> urls = Typed.list(settings.text(Setting.LDAP_URLS));
        var options = new LdapOptions(
                urls,
                settings.text(Setting.LDAP_BASE),
                settings.text(Setting.LDAP_SCHEMA).equals("ActiveDirectory"),
                settings.text(Setting.LDAP_BIND_DN),
                settings.text(Setting.LDAP_FILTER),
                settings.duration(Setting.LDAP_REFRESH),
                files.ldapPassword(),
                files.ldapCa());
        despiteFullDisk(() -> identities.useDirectory(urls.isEmpty() ? null : options));
    }

    /** A full disk must not keep the node from serving the removals that make room. */
    private static void despiteFullDisk(Runnable change) {
        try {
            change.run();
        } catch (UserError e) {
            LOG.warning("The identity map stays as it was until the next start: " + e.getMessage());
        }
    }

    @Override
    public Map<String, Health> health() {
        Map<String, Health> all = new HashMap<>(Map.of(IdentityStatus.USERS, identities.usersHealth()));
        identities.directoryHealth().ifPresent(health -> all.put(IdentityStatus.DIRECTORY, health));
        return all;
    }

    @Override
    public void reread() {
        identities.checkFile();
    }

    @Override
    public void addRoutes(AdminRoutes routes) {
        Registry registry = identities.registry();
        routes.post("/v1/origin/users/set", UserInfo.class, request -> {
            User user = user(request);
            registry.setKeepingPassword(user);
            return done("Set the user", user.name(), Descriptions.of(user));
        });
        routes.post("/v1/origin/users/set-with-password", UserWithPassword.class, request -> {
            if (request.user() == null || request.password() == null) {
                throw new UserError("the request needs \"user\" and \"password\"");
            }
            User user = user(request.user());
            registry.set(user.withPassword(request.password().isEmpty() ? null : NtHash.of(request.password())));
            return done("Set the user and password of", user.name(), Descriptions.of(user));
        });
        routes.post("/v1/origin/groups/set", GroupInfo.class, request -> {
            var group = new Group(name(request.name()), number("gid", request.gid()), request.sid(), Source.COMMAND);
            registry.set(group);
            return done("Set the group", group.name(), Descriptions.of(group));
        });
        routes.post("/v1/origin/users/remove", Removal.class, request -> {
            registry.removeUser(name(request.name()));
            return done("Removed the user", request.name(), Map.of());
        });
        routes.post("/v1/origin/groups/remove", Removal.class, request -> {
            registry.removeGroup(name(request.name()));
            return done("Removed the group", request.name(), Map.of());
        });
    }

    private static CompletableFuture<?> done(String what, String name, Object answer) {
        LOG.info(() -> what + " " + Rules.quoted(name));
        return completedFuture(answer);
    }

    private static User user(UserInfo request) {
        return new User(
                name(request.name()),
                number("uid", request.uid()),
                number("gid", request.gid()),
                request.groups().stream().map(gid -> number("groups", gid)).toList(),
                request.principals().stream()
                        .map(each -> AdminRoutes.required("principals", each))
                        .toList(),
                request.sid(),
                Source.COMMAND);
    }

    private static String name(@Nullable String given) {
        return AdminRoutes.required("name", given);
    }

    private static int number(String field, @Nullable Long given) {
        return Rules.number(field, AdminRoutes.required(field, Objects.toString(given, "")));
    }
}
