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
        name = "leave",
        customSynopsis = "flexcache leave --data DIR --yes [--timeout DURATION]",
        description = "Drains a cache and ends its enrolment for good; its folder can then be deleted.")
final class LeaveCommand extends AddressedCommand {
    @Option(names = "--yes", description = "Confirm.")
    boolean confirmed;

    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            description = "Fail after this long; leaving goes on regardless.")
    @Nullable
    String timeout;

    LeaveCommand() {
        super(Role.CACHE, 0);
    }

    @Override
    void run(Target target, List<String> arguments) {
        if (data == null) {
            throw usage("a FlexCacheVolume leaves its origin when it is deleted; use kubectl delete");
        }
        if (!confirmed) {
            throw usage("the cache will never serve again; unmount its clients, and confirm with --yes");
        }
        AdminClient admin = target.admin();
        Runnable leave = () -> Progress.poll(() -> {
            admin.leave();
            return admin.cacheStatus().connection().code().equals("Left");
        });
        Progress.await("leaving", timeout, leave, () -> noteBacklog(admin.cacheStatus()));
        print(admin.cacheStatus(), List.of("The cache has left its origin. Stop it, and delete its folder."));
    }
}
