package io.flexcache.cli;

import io.flexcache.admin.api.Role;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Progress;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "flush",
        customSynopsis = "flexcache flush (--data DIR | VOLUME) [--timeout DURATION]",
        description = "Returns when the origin has everything, and the cache's write delegations are back.")
final class FlushCommand extends AddressedCommand {
    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            description = "Fail after this long; flushing goes on regardless.")
    @Nullable
    String timeout;

    FlushCommand() {
        super(Role.CACHE, 0);
    }

    @Override
    void run(Target target, List<String> arguments) {
        AdminClient admin = target.admin();
        Progress.await("flush", timeout, admin::flush, () -> noteBacklog(admin.cacheStatus()));
        print(admin.cacheStatus(), List.of("The origin has everything."));
    }
}
