package io.flexcache.cli;

import io.flexcache.admin.api.PrepopulateRequest;
import io.flexcache.admin.api.Prepopulation;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.Tokens;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.text.Durations;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Progress;
import io.flexcache.command.Table;
import io.flexcache.volume.UserError;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "prepopulate",
        customSynopsis = {
            "flexcache prepopulate (--data DIR | VOLUME) PATH... [OPTIONS]",
            "       flexcache prepopulate (--data DIR | VOLUME) (--list | --cancel NAME)"
        },
        description = "Fetches paths into a cache, and returns when that is done. A PATH starts at the volume's root.")
final class PrepopulateCommand extends AddressedCommand {
    @Option(
            names = "--exclude",
            paramLabel = "PATH|NAME",
            description = "Leave out this path, or every name like '*.tmp'. Repeatable.")
    List<String> exclude = new ArrayList<>();

    @Option(names = "--no-recursion", description = "Fetch a folder's own files, and none below.")
    boolean flat;

    @Option(names = "--detach", description = "Return at once.")
    boolean detach;

    @Option(
            names = "--timeout",
            paramLabel = "DURATION",
            description = "Fail after this long; the cache goes on regardless.")
    @Nullable
    String timeout;

    @Option(names = "--list", description = "Show the cache's prepopulations.")
    boolean list;

    @Option(names = "--cancel", paramLabel = "NAME", description = "Stop one. What it fetched stays.")
    @Nullable
    String cancel;

    /** The same at every constituent, so that one --cancel stops them all. */
    private final String jobName = Tokens.random().substring(0, 8);

    PrepopulateCommand() {
        super(Role.CACHE, Integer.MAX_VALUE);
    }

    @Override
    void run(Target target, List<String> arguments) {
        if (Stream.of(!arguments.isEmpty(), list, cancel != null)
                        .filter(given -> given)
                        .count()
                != 1) {
            throw usage("give paths, or --list, or --cancel");
        }
        AdminClient admin = target.admin();
        if (list) {
            List<Prepopulation> all = admin.prepopulations();
            var table = new Table().row("NAME", "STATE", "DONE", "PATHS");
            all.forEach(each -> table.row(
                    each.request().name(),
                    each.reason(),
                    progress(each),
                    String.join(" ", each.request().paths())));
            print(all, table.lines());
        } else if (cancel != null) {
            Prepopulation cancelled = admin.cancelPrepopulation(cancel);
            print(cancelled, List.of(cancelled.message()));
        } else {
            Optional.ofNullable(timeout).ifPresent(Durations::parse);
            start(admin, new PrepopulateRequest(jobName, arguments, exclude, !flat));
        }
    }

    private void start(AdminClient admin, PrepopulateRequest request) {
        var latest = new AtomicReference<>(admin.prepopulate(request));
        if (detach) {
            print(latest.get(), List.of(request.name()));
            return;
        }
        Progress.await(
                "prepopulation " + request.name(),
                timeout,
                () -> Progress.poll(() -> latest.updateAndGet(_ -> admin.prepopulate(request))
                        .phase()
                        .hasEnded()),
                () -> note("%s: %s. %s"
                        .formatted(
                                request.name(),
                                progress(latest.get()),
                                latest.get().message())));
        Prepopulation end = latest.get();
        boolean succeeded = end.phase() == Prepopulation.Phase.SUCCEEDED;
        print(end, succeeded ? List.of(end.message()) : List.of());
        if (!succeeded) {
            throw new UserError(end.message());
        }
    }

    private static String progress(Prepopulation work) {
        return switch (work.phase()) {
            case PENDING, MEASURING -> "total unknown";
            case FETCHING, SUCCEEDED, FAILED, CANCELLED -> work.progress();
        };
    }
}
