package io.flexcache.cli;

import io.flexcache.admin.api.DelegationInfo;
import io.flexcache.admin.api.Role;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Table;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "delegations",
        customSynopsis = "flexcache delegations (--data DIR | ORIGIN) [--limit N] [--json]",
        description = "Shows who holds what, and who waits. Contested files come first.")
final class DelegationsCommand extends AddressedCommand {
    @Option(names = "--limit", paramLabel = "N", description = "The most to show (default: ${DEFAULT-VALUE}).")
    int limit = 1000;

    DelegationsCommand() {
        super(Role.ORIGIN, 0);
    }

    @Override
    void run(Target target, List<String> arguments) {
        List<DelegationInfo> delegations = target.admin().delegations(limit);
        print(delegations, Table.of(delegations));
        if (delegations.size() == limit) {
            note("There may be more; raise --limit.");
        }
    }
}
