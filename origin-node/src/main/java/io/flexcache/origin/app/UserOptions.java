package io.flexcache.origin.app;

import io.flexcache.identity.health.WatchedFiles;
import io.flexcache.origin.admin.UserAdministration;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The files from which an origin has its users, or reaches their directory. */
final class UserOptions {
    @Option(
            names = "--users-file",
            paramLabel = "FILE",
            description = "Users and groups, in YAML. It is read again when it changes.")
    @Nullable
    Path users;

    @Option(names = "--ldap-password-file", paramLabel = "FILE", description = "The password of ldapBindDn.")
    @Nullable
    Path ldapPassword;

    @Option(
            names = "--ldap-ca-file",
            paramLabel = "FILE",
            description = "The authorities, in PEM, of the directory's certificate (default: Java's).")
    @Nullable
    Path ldapCa;

    /** Throws a {@code UserError} for one that cannot be read. */
    UserAdministration.Files files() {
        Stream.of(users, ldapPassword, ldapCa).filter(Objects::nonNull).forEach(WatchedFiles::read);
        return new UserAdministration.Files(users, ldapPassword, ldapCa);
    }
}
