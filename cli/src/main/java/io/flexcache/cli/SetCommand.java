package io.flexcache.cli;

import io.flexcache.admin.settings.Setting;
import io.flexcache.cli.reach.Target;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(
        name = "set",
        customSynopsis = "flexcache set (--data DIR | RESOURCE) NAME=VALUE...",
        description = "Changes settings while the node runs. They are kept across restarts.",
        modelTransformer = SetCommand.Help.class)
final class SetCommand extends AddressedCommand {
    SetCommand() {
        super(null, Integer.MAX_VALUE);
    }

    @Override
    boolean changesTheSpec() {
        return true;
    }

    @Override
    void run(Target target, List<String> arguments) {
        if (arguments.isEmpty()) {
            throw usage("give a setting, such as writeback=true");
        }
        var changes = new LinkedHashMap<String, String>();
        for (String argument : arguments) {
            int equals = argument.indexOf('=');
            if (equals < 1) {
                throw usage("\"%s\" is not NAME=VALUE".formatted(argument));
            }
            changes.put(argument.substring(0, equals), argument.substring(equals + 1));
        }
        Map<String, String> settings = target.set(changes);
        print(settings, describe(settings));
    }

    /** NAME=VALUE for each. */
    static List<String> describe(Map<String, String> settings) {
        // The rules can fill pages; flexcache quota shows them.
        return settings.entrySet().stream()
                .filter(setting -> settings.size() == 1 || !setting.getKey().equals(Setting.QUOTAS.key()))
                .map(setting -> setting.getKey() + "=" + setting.getValue())
                .toList();
    }

    /** Lists the settings below the usage. */
    static final class Help implements CommandLine.IModelTransformer {
        @Override
        public CommandLine.Model.CommandSpec transform(CommandLine.Model.CommandSpec command) {
            List<String> lines = new ArrayList<>();
            for (Setting.At at : Setting.At.values()) {
                lines.add(
                        switch (at) {
                            case ORIGIN -> "%nAt an origin:";
                            case CACHE -> "%nAt a cache:";
                            case BOTH -> "%nAt both:";
                        });
                Stream.of(Setting.values())
                        .filter(setting -> setting.at() == at)
                        .forEach(setting -> lines.add("  %s=%s%n      %s"
                                .formatted(setting.key(), setting.type().form(), setting.help())));
            }
            lines.add("%nA limit of 0 is no limit.");
            command.usageMessage().footer(lines.toArray(String[]::new));
            return command;
        }
    }
}
