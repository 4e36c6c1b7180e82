package io.flexcache.cli;

import io.flexcache.admin.api.Role;
import io.flexcache.cli.reach.Target;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "remove-cache",
        customSynopsis = "flexcache remove-cache (--data DIR | ORIGIN) CACHE [--force]",
        description = "Cuts a cache off for good, by its name or id.")
final class RemoveCacheCommand extends AddressedCommand {
    @Option(names = "--force", description = "Even if it holds write delegations; what it has not flushed is lost.")
    boolean force;

    RemoveCacheCommand() {
        super(Role.ORIGIN, 1);
    }

    @Override
    void run(Target target, List<String> arguments) {
        if (arguments.isEmpty()) {
            throw usage("name the cache, as flexcache status shows it");
        }
        target.admin().removeCache(arguments.getFirst(), force);
        print(Map.of("removed", arguments.getFirst()), List.of("Removed " + arguments.getFirst() + "."));
    }
}
