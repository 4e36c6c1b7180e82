package io.flexcache.command;

import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.transfer.Copy;
import io.flexcache.volume.UserError;
import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine;

/** What a command says. */
public record Console(CommandLine command, boolean json) {
    /** Prints the value with --json, else the lines. */
    public void print(Object value, List<String> lines) {
        PrintWriter out = command.getOut();
        if (json) {
            out.println(AdminJson.MAPPER.valueToTree(value).toPrettyString());
        } else {
            lines.forEach(line -> out.println(ErrorLine.printable(line)));
        }
        out.flush();
    }

    /** Tells the user something that a script should not capture. */
    public void note(String line) {
        command.getErr().println(ErrorLine.printable(line));
        command.getErr().flush();
    }

    public void progress(Copy.Report report) {
        note(report + " so far");
    }

    /** Fails if anything was not kept, so that a backup's script does not take the copy for whole. */
    public void finish(String verb, Copy.Report report) {
        command.getOut()
                .println(json ? AdminJson.MAPPER.valueToTree(report).toPrettyString() : verb + " " + report + ".");
        command.getOut().flush();
        report.losses().forEach(this::note);
        if (report.lost() > 0) {
            throw new UserError("the copy is complete but for %d things, of which %d are named above"
                    .formatted(report.lost(), report.losses().size()));
        }
    }
}
