package io.flexcache.cli;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.UserInfo;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Table;
import io.flexcache.volume.UserError;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "user",
        description = "Sets, lists and removes the users that every site knows.",
        subcommands = {UserCommand.Put.class, UserCommand.Listing.class, UserCommand.Remove.class})
final class UserCommand {
    private UserCommand() {}

    @Command(
            name = "set",
            customSynopsis = {
                "flexcache user set (--data DIR | ORIGIN) NAME --uid N --gid N [--groups N,...]",
                "       [--principal NAME@REALM]... [--sid SID] [--password-file FILE | --no-password]"
            },
            description = "Adds a user, or replaces the one of that name.")
    static final class Put extends AddressedCommand {
        @Option(names = "--uid", required = true, paramLabel = "N", description = "The user's number.")
        long uid;

        @Option(names = "--gid", required = true, paramLabel = "N", description = "The primary group's number.")
        long gid;

        @Option(
                names = "--groups",
                split = "\\s*,\\s*",
                splitSynopsisLabel = ",",
                paramLabel = "N",
                description = "The numbers of the user's other groups.")
        List<Long> groups = new ArrayList<>();

        @Option(
                names = "--principal",
                paramLabel = "NAME@REALM",
                description = "A Kerberos principal that is this user (default: the name, in each node's realm).")
        List<String> principals = new ArrayList<>();

        @Option(names = "--sid", paramLabel = "SID", description = "The user's Windows SID (default: S-1-22-1-UID).")
        String sid = "";

        @Option(
                names = "--password-file",
                paramLabel = "FILE",
                description = "A file whose one line is the user's password for SMB (default: the password stays).")
        @Nullable
        Path passwordFile;

        @Option(names = "--no-password", description = "Takes the user's password away.")
        boolean noPassword;

        Put() {
            super(Role.ORIGIN, 1);
        }

        @Override
        void run(Target target, List<String> arguments) {
            if (passwordFile != null && noPassword) {
                throw new UserError("give --password-file or --no-password, not both");
            }
            var wanted = new UserInfo(name("user", arguments), uid, gid, groups, principals, sid, "");
            UserInfo user = passwordFile != null || noPassword
                    ? target.identity().set(wanted, passwordFile == null ? "" : PasswordFile.read(passwordFile))
                    : target.identity().set(wanted);
            print(user, List.of("Set the user %s.".formatted(user.name())));
        }
    }

    @Command(
            name = "list",
            customSynopsis = "flexcache user list (--data DIR | RESOURCE) [--json]",
            description = "Lists the users that a node knows, from every source.")
    static final class Listing extends AddressedCommand {
        Listing() {
            super(null, 0);
        }

        @Override
        void run(Target target, List<String> arguments) {
            List<UserInfo> users = target.identity().users();
            var table = new Table().row("NAME", "UID", "GID", "FROM", "SID", "PRINCIPALS", "GROUPS");
            users.forEach(user -> table.row(
                    user.name(),
                    String.valueOf(user.uid()),
                    String.valueOf(user.gid()),
                    user.source(),
                    user.sid(),
                    joined(user.principals()),
                    joined(user.groups())));
            print(users, users.isEmpty() ? List.of("There are no users.") : table.lines());
        }

        private static String joined(List<?> items) {
            return items.isEmpty() ? "-" : items.stream().map(String::valueOf).collect(Collectors.joining(","));
        }
    }

    @Command(
            name = "remove",
            customSynopsis = "flexcache user remove (--data DIR | ORIGIN) NAME",
            description = "Removes a user that \"user set\" made. Their files keep their number.")
    static final class Remove extends AddressedCommand {
        Remove() {
            super(Role.ORIGIN, 1);
        }

        @Override
        void run(Target target, List<String> arguments) {
            String name = name("user", arguments);
            target.identity().removeUser(name);
            print(Map.of("removed", name), List.of("Removed the user %s.".formatted(name)));
        }
    }
}
