package io.flexcache.cli;

import io.flexcache.admin.api.Quota;
import io.flexcache.admin.api.QuotaUsage;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.QuotaRules;
import io.flexcache.admin.text.Sizes;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Table;
import io.flexcache.volume.UserError;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "quota",
        customSynopsis = {
            "flexcache quota (--data DIR | ORIGIN) [--json]",
            "       flexcache quota (--data DIR | ORIGIN) (--user UID | --group GID | --folder NAME)",
            "                       ([--bytes SIZE] [--files N] | --remove)"
        },
        description = "Shows the quotas and their usage, or replaces or removes one.")
final class QuotaCommand extends AddressedCommand {
    /** Each attempt that fails is another edit that succeeded. */
    private static final int MAX_ATTEMPTS = QuotaRules.MAX_RULES;

    @Option(names = "--user", paramLabel = "UID", description = "The owner whose files count.")
    @Nullable
    String user;

    @Option(names = "--group", paramLabel = "GID", description = "The group whose files count.")
    @Nullable
    String group;

    @Option(names = "--folder", paramLabel = "NAME", description = "The folder in the volume's root whose files count.")
    @Nullable
    String folder;

    @Option(names = "--bytes", paramLabel = "SIZE", description = "The most data, such as 10Gi.")
    @Nullable
    String bytes;

    @Option(names = "--files", paramLabel = "N", description = "The most files, folders and links.")
    @Nullable
    String files;

    @Option(names = "--remove", description = "Remove the quota.")
    boolean remove;

    QuotaCommand() {
        super(Role.ORIGIN, 0);
    }

    @Override
    void run(Target target, List<String> arguments) {
        Map<Quota.Kind, String> named = new EnumMap<>(Quota.Kind.class);
        Optional.ofNullable(user).ifPresent(id -> named.put(Quota.Kind.USER, id));
        Optional.ofNullable(group).ifPresent(id -> named.put(Quota.Kind.GROUP, id));
        Optional.ofNullable(folder).ifPresent(name -> named.put(Quota.Kind.FOLDER, name));
        boolean limits = bytes != null || files != null;
        if (named.isEmpty() && !limits && !remove) {
            show(target.admin().quotas());
        } else if (named.size() != 1 || limits == remove) {
            throw usage("give one of --user, --group and --folder, with --bytes or --files, or with --remove");
        } else {
            named.forEach((kind, text) -> change(target, kind, QuotaRules.target(kind, text)));
        }
    }

    private void change(Target target, Quota.Kind kind, String whose) {
        for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
            Optional<List<Quota>> quotas = target.tryChangingQuotas(before -> edited(before, kind, whose));
            if (quotas.isPresent()) {
                print(
                        quotas.get(),
                        List.of("%s the quota of %s %s.".formatted(remove ? "Removed" : "Set", kind, whose)));
                return;
            }
        }
        throw new UserError(
                "others keep changing the origin's quotas, so this change was not made; run the command again");
    }

    private List<Quota> edited(List<Quota> before, Quota.Kind kind, String whose) {
        List<Quota> quotas = new ArrayList<>(before);
        boolean existed =
                quotas.removeIf(quota -> quota.kind() == kind && quota.target().equals(whose));
        if (!remove) {
            quotas.add(QuotaRules.of(kind, whose, bytes, files));
        } else if (!existed) {
            throw new UserError("%s %s has no quota".formatted(kind, whose));
        }
        return quotas;
    }

    private void show(List<QuotaUsage> usages) {
        var table = new Table().row("QUOTA", "BYTES", "LIMIT", "FILES", "LIMIT", "STATE");
        usages.forEach(usage -> table.row(
                usage.quota().subject(),
                isCounted(usage) ? Sizes.format(usage.usedBytes()) : "unknown",
                Optional.ofNullable(usage.quota().bytes()).map(Sizes::format).orElse("-"),
                isCounted(usage) ? usage.usedFiles() : "unknown",
                Objects.toString(usage.quota().files(), "-"),
                usage.state()));
        print(usages, usages.isEmpty() ? List.of("There are no quotas.") : table.lines());
    }

    private static boolean isCounted(QuotaUsage usage) {
        return usage.state() != QuotaUsage.State.COUNTING;
    }
}
