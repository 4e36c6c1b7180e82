package io.flexcache.store.folder;

import io.flexcache.store.crypto.Key;
import io.flexcache.store.crypto.KeyFiles;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.UserError;
import io.flexcache.volume.file.TwinFile;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.Properties;
import java.util.UUID;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A data folder's file "identity". {@code secret} is sealed by the user's key if the folder is encrypted. */
record Identity(int format, DataFolder.Role role, UUID node, boolean encrypted, Bytes secret) {
    static final String FILE = "identity";

    private static final String FORMAT = "format=";

    static Identity create(DataFolder.Role role, Optional<Key> key) {
        var secret = new byte[32];
        new SecureRandom().nextBytes(secret);
        var plain = new Identity(DataFolder.FORMAT, role, UUID.randomUUID(), false, Bytes.of(secret));
        return key.map(given -> plain.sealed(given, plain.secret)).orElse(plain);
    }

    private Identity sealed(Key key, Bytes plain) {
        return new Identity(format, role, node, true, Bytes.of(key.seal(plain.toArray())));
    }

    /** Throws {@link IllegalArgumentException} if the file is damaged. */
    static Identity read(Path folder) throws IOException {
        requireKnownFormat(folder);
        return parse(text(folder), folder);
    }

    /** {@code source} is named in an error. */
    static Identity parse(String text, Object source) throws IOException {
        var fields = new Properties();
        fields.load(new StringReader(text));
        int format = Integer.parseInt(fields.getProperty("format", ""));
        if (format > DataFolder.FORMAT) {
            throw newer(source, format, "");
        }
        boolean encrypted = fields.containsKey("sealed-secret");
        return new Identity(
                format,
                DataFolder.Role.valueOf(fields.getProperty("role", "").toUpperCase(Locale.ROOT)),
                UUID.fromString(fields.getProperty("node", "")),
                encrypted,
                Bytes.of(HexFormat.of().parseHex(fields.getProperty(encrypted ? "sealed-secret" : "secret", ""))));
    }

    /** Another version may have changed the file and not known of its copy, so a higher number is never taken for damage. */
    private static void requireKnownFormat(Path folder) throws IOException {
        if (file(folder).damaged().filter(Files::isRegularFile).equals(Optional.of(folder.resolve(FILE)))) {
            Matcher format = Pattern.compile("^" + FORMAT + "([0-9]{1,6})\n")
                    .matcher(Files.readString(folder.resolve(FILE), StandardCharsets.ISO_8859_1));
            if (format.find() && Integer.parseInt(format.group(1)) > DataFolder.FORMAT) {
                throw newer(
                        folder,
                        Integer.parseInt(format.group(1)),
                        " If none has run on it, the file \"identity\" is damaged: delete it, and it is restored from its copy.");
            }
        }
    }

    private static UserError newer(Object folder, int format, String advice) {
        return new UserError(
                "The data folder %s has format %d, and this version knows only %d. Run a newer FlexCache.%s"
                        .formatted(folder, format, DataFolder.FORMAT, advice));
    }

    static TwinFile file(Path folder) {
        return new TwinFile(folder.resolve(FILE));
    }

    private static String text(Path folder) throws IOException {
        return new String(
                file(folder)
                        .read()
                        .orElseThrow(() ->
                                new NoSuchFileException(folder.resolve(FILE).toString())),
                StandardCharsets.ISO_8859_1);
    }

    void write(Path folder) throws IOException {
        file(folder).replace(text().getBytes(StandardCharsets.UTF_8));
    }

    String text() {
        return "%s%d\nrole=%s\nnode=%s\n%s=%s\n"
                .formatted(
                        FORMAT,
                        format,
                        role,
                        node,
                        encrypted ? "sealed-secret" : "secret",
                        HexFormat.of().formatHex(secret.toArray()));
    }

    /** Gives the plain secret, or refuses the keys. It writes nothing. */
    Bytes unlock(Path folder, KeyFiles keys) {
        Optional<Key> key = keys.currentKey();
        if (encrypted != key.isPresent()) {
            throw new UserError((encrypted
                            ? "The encryption key of the data folder %s is missing. Give it with --encryption-key-file."
                            : "The encryption key does not fit: the data folder %s was made without one. Only a new folder can be encrypted; clone an origin, or replace a cache.")
                    .formatted(folder));
        }
        return !encrypted
                ? secret
                : key.flatMap(this::unseal)
                        .or(() -> keys.previousKey().flatMap(this::unseal))
                        .orElseThrow(() -> new UserError(
                                "The encryption key is not that of the data folder %s. Nothing was changed; give the right key."
                                        .formatted(folder)));
    }

    Optional<Bytes> unseal(Key key) {
        return key.unseal(secret.toArray()).map(Bytes::of);
    }

    /** Brings the file up to this version's format, and from the previous key to the current. */
    void update(Path folder, KeyFiles keys, Bytes plain) throws IOException {
        if (format < DataFolder.FORMAT) {
            // Each format only adds to the one before.
            file(folder).patch(text(folder).indexOf(FORMAT) + FORMAT.length(), (byte) ('0' + DataFolder.FORMAT));
        }
        Optional<Key> replacing = keys.currentKey().filter(key -> unseal(key).isEmpty());
        if (replacing.isPresent()) {
            new Identity(DataFolder.FORMAT, role, node, encrypted, secret)
                    .sealed(replacing.get(), plain)
                    .write(folder);
            Logger.getLogger(Identity.class.getName()).info("The data folder now has the new encryption key");
        }
    }
}
