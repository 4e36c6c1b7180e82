package io.flexcache.cli;

import io.flexcache.admin.api.DelegationInfo;
import io.flexcache.admin.api.RevokeRequest;
import io.flexcache.admin.api.Role;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Table;
import io.flexcache.volume.UserError;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "revoke",
        customSynopsis = "flexcache revoke (--data DIR | ORIGIN) (PATH | --cache NAME) [--yes]",
        description =
                "Takes write delegations from a cache that cannot give them back. Without --yes it only shows which.")
final class RevokeCommand extends AddressedCommand {
    @Option(
            names = "--cache",
            paramLabel = "NAME",
            description = "Revoke all that this cache holds, in place of a PATH.")
    @Nullable
    String cache;

    @Option(names = "--yes", description = "Confirm that what the holder has not flushed leaves the volume.")
    boolean confirmed;

    RevokeCommand() {
        super(Role.ORIGIN, 1);
    }

    @Override
    void run(Target target, List<String> arguments) {
        if (arguments.isEmpty() == (cache == null)) {
            throw usage("give either a PATH or --cache");
        }
        var request = new RevokeRequest(arguments.isEmpty() ? null : arguments.getFirst(), cache, confirmed);
        List<DelegationInfo> covered = target.admin().revoke(request);
        print(covered, covered.isEmpty() ? List.of("No write delegation is held there.") : Table.of(covered));
        if (covered.isEmpty()) {
            return;
        }
        if (!confirmed) {
            throw new UserError(
                    "nothing is revoked yet: changes to these that were not flushed would leave the volume, and be lost"
                            + " unless the cache returns for flexcache salvage; confirm with --yes");
        }
        note("Revoked %d. If the cache returns, recover what it had not flushed with flexcache salvage."
                .formatted(covered.size()));
    }
}
