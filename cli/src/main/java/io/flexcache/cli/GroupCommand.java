package io.flexcache.cli;

import io.flexcache.admin.api.GroupInfo;
import io.flexcache.admin.api.Role;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Table;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "group",
        description = "Sets, lists and removes the names of groups. Members are given by \"user set\".",
        subcommands = {GroupCommand.Put.class, GroupCommand.Listing.class, GroupCommand.Remove.class})
final class GroupCommand {
    private GroupCommand() {}

    @Command(
            name = "set",
            customSynopsis = "flexcache group set (--data DIR | ORIGIN) NAME --gid N [--sid SID]",
            description = "Adds a group, or replaces the one of that name.")
    static final class Put extends AddressedCommand {
        @Option(names = "--gid", required = true, paramLabel = "N", description = "The group's number.")
        long gid;

        @Option(names = "--sid", paramLabel = "SID", description = "The group's Windows SID (default: S-1-22-2-GID).")
        String sid = "";

        Put() {
            super(Role.ORIGIN, 1);
        }

        @Override
        void run(Target target, List<String> arguments) {
            GroupInfo group = target.identity().set(new GroupInfo(name("group", arguments), gid, sid, ""));
            print(group, List.of("Set the group %s.".formatted(group.name())));
        }
    }

    @Command(
            name = "list",
            customSynopsis = "flexcache group list (--data DIR | RESOURCE) [--json]",
            description = "Lists the groups that a node knows, from every source.")
    static final class Listing extends AddressedCommand {
        Listing() {
            super(null, 0);
        }

        @Override
        void run(Target target, List<String> arguments) {
            List<GroupInfo> groups = target.identity().groups();
            var table = new Table().row("NAME", "GID", "FROM", "SID");
            groups.forEach(group -> table.row(group.name(), String.valueOf(group.gid()), group.source(), group.sid()));
            print(groups, groups.isEmpty() ? List.of("There are no groups.") : table.lines());
        }
    }

    @Command(
            name = "remove",
            customSynopsis = "flexcache group remove (--data DIR | ORIGIN) NAME",
            description = "Removes a name that \"group set\" gave. Files and members keep the number.")
    static final class Remove extends AddressedCommand {
        Remove() {
            super(Role.ORIGIN, 1);
        }

        @Override
        void run(Target target, List<String> arguments) {
            String name = name("group", arguments);
            target.identity().removeGroup(name);
            print(Map.of("removed", name), List.of("Removed the group %s.".formatted(name)));
        }
    }
}
