package io.flexcache.cli;

import io.flexcache.admin.settings.Setting;
import io.flexcache.cli.reach.Target;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

@Command(
        name = "set",
        customSynopsis = "flexcache set (--data DIR | RESOURCE) NAME=VALUE...",
        description = "Changes settings while the node runs. They are kept across restarts.",
        footer = {
            "%nAt a cache:   writeback=true|false  whenDisconnected=Wait|ServeCached  maxWanBytesPerSecond=SIZE",
            "At an origin: globalFileLocking=true|false  volumeName=NAME  maxFolderEntries=N  minReadAhead=SIZE",
            "              accessTimes=true|false  accessTimePeriod=1h  audit=None|Changes|All  snapshotSchedule=1h:24,1d:7",
            "              peeringLease=10s",
            "At both:      readOnly=true|false  squash=None|Root|All  junctionPath=/vol  allowedNetworks=CIDR,...",
            "              maxOperationsPerSecond=N  maxBytesPerSecond=SIZE  auditTo=File|Stdout  compression=true|false",
            "              nfsLease=90s  requireAdminTls=true|false  size=SIZE, which can only grow",
            "A limit of 0 is no limit."
        })
final class SetCommand extends AddressedCommand {
    SetCommand() {
        super(null, Integer.MAX_VALUE);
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
        print(settings, List.of(describe(settings)));
    }

    static String describe(Map<String, String> settings) {
        // The rules can fill pages; flexcache quota shows them.
        return settings.entrySet().stream()
                .filter(setting -> settings.size() == 1 || !setting.getKey().equals(Setting.QUOTAS.key()))
                .map(setting -> setting.getKey() + "=" + setting.getValue())
                .collect(Collectors.joining(" "));
    }
}
