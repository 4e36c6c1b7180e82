package io.flexcache.cli;

import io.fabric8.kubernetes.client.KubernetesClientException;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.text.Sizes;
import io.flexcache.cli.reach.ClusterOptions;
import io.flexcache.cli.reach.FolderTarget;
import io.flexcache.cli.reach.ResourceTarget;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Console;
import io.flexcache.volume.UserError;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** A command for one node. With --data its words are all its own; without, the first names a resource. */
abstract class AddressedCommand implements Callable<Integer> {
    @Option(names = "--data", paramLabel = "DIR", description = "The folder of a node that runs on this host.")
    @Nullable
    Path data;

    @Mixin
    ClusterOptions cluster = new ClusterOptions();

    @Option(names = "--json", description = "Print JSON, for scripts.")
    boolean json;

    @Parameters(hidden = true)
    List<String> words = new ArrayList<>();

    @Spec
    CommandSpec spec = CommandSpec.create();

    private final @Nullable Role role;
    private final int mostArguments;

    /** {@code role} is null for a command that both take. */
    AddressedCommand(@Nullable Role role, int mostArguments) {
        this.role = role;
        this.mostArguments = mostArguments;
    }

    abstract void run(Target target, List<String> arguments);

    @Override
    public final Integer call() {
        if (data == null && words.isEmpty()) {
            throw usage("name the node with --data DIR, or by its resource");
        }
        List<String> arguments = data == null ? words.subList(1, words.size()) : words;
        if (arguments.size() > mostArguments) {
            throw usage("\"%s\" was not expected".formatted(arguments.get(mostArguments)));
        }
        try (Target target =
                data == null ? ResourceTarget.find(cluster, words.getFirst(), role) : new FolderTarget(data)) {
            Map<String, Target> constituents = changesTheSpec() ? Map.of() : target.constituents();
            if (constituents.isEmpty()) {
                run(target, arguments);
            } else {
                runAtEach(constituents, arguments);
            }
        } catch (KubernetesClientException e) {
            throw ClusterOptions.explained(e);
        }
        return 0;
    }

    /** Such a command runs once, however many constituents there are. */
    boolean changesTheSpec() {
        return false;
    }

    /** One that fails does not keep the command from the others. */
    private void runAtEach(Map<String, Target> constituents, List<String> arguments) {
        var failures = new ArrayList<String>();
        constituents.forEach((pod, target) -> {
            note("== " + pod);
            try {
                run(target, arguments);
            } catch (UserError e) {
                failures.add(pod + ": " + e.getMessage());
            }
        });
        if (!failures.isEmpty()) {
            throw new UserError(String.join("; ", failures));
        }
    }

    final CommandLine.ParameterException usage(String problem) {
        return new CommandLine.ParameterException(spec.commandLine(), problem);
    }

    /** The argument, which names a thing of that kind. */
    final String name(String kind, List<String> arguments) {
        if (arguments.isEmpty()) {
            throw usage("name the " + kind);
        }
        return arguments.getFirst();
    }

    /** Prints the value with --json, else the lines. */
    final void print(Object value, List<String> lines) {
        console().print(value, lines);
    }

    /** Tells the user something that a script should not capture. */
    final void note(String line) {
        console().note(line);
    }

    final Console console() {
        return new Console(spec.commandLine(), json);
    }

    /** Says how far a drain is. */
    final void noteBacklog(CacheStatus cache) {
        note("%s in %d changes to go, %d write delegations held%s"
                .formatted(
                        Sizes.format(cache.dirtyBytes()),
                        cache.dirtyChanges(),
                        cache.writeDelegations(),
                        cache.connected() ? "" : "; " + cache.connection().message()));
    }
}
