package io.flexcache.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;
import picocli.CommandLine;

/** A command that has run in this process. */
record Invocation(int status, String out, String err) {
    static Invocation flexcache(Object... arguments) {
        var out = new StringWriter();
        var err = new StringWriter();
        int status = FlexCache.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .setColorScheme(CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
                .execute(Stream.of(arguments).map(Object::toString).toArray(String[]::new));
        return new Invocation(status, out.toString(), err.toString());
    }

    /** It must have succeeded. */
    String output() {
        assertThat(status).as(toString()).isZero();
        return out;
    }
}
