package io.flexcache.cli;

import io.flexcache.admin.api.Role;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Export;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "export", customSynopsis = Export.SYNOPSIS, description = Export.DESCRIPTION)
final class ExportCommand extends AddressedCommand {
    @Mixin
    Export export = new Export();

    ExportCommand() {
        super(Role.ORIGIN, 0);
    }

    @Override
    void run(Target target, List<String> arguments) {
        export.run(target.admin().transfers()::read, console());
    }
}
