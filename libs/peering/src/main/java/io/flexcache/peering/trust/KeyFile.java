package io.flexcache.peering.trust;

import io.flexcache.volume.UserError;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Properties;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Lines of {@code name=value}, with keys and certificates in Base64. */
final class KeyFile {
    private final Properties fields = new Properties();

    static <T> T read(byte[] saved, Function<KeyFile, T> reader) {
        var file = new KeyFile();
        try {
            file.fields.load(new StringReader(new String(saved, StandardCharsets.ISO_8859_1)));
            return reader.apply(file);
        } catch (IOException | IllegalArgumentException e) {
            throw new UserError("The keys in the data folder are damaged. Restore that file from a backup.", e);
        }
    }

    String text(String name) {
        return fields.getProperty(name, "");
    }

    byte[] bytes(String name) {
        return Base64.getDecoder().decode(text(name));
    }

    KeyFile with(String name, Object value) {
        fields.setProperty(
                name, value instanceof byte[] bytes ? Base64.getEncoder().encodeToString(bytes) : value.toString());
        return this;
    }

    byte[] save() {
        return fields.stringPropertyNames().stream()
                .sorted()
                .map(name -> name + "=" + text(name) + "\n")
                .collect(Collectors.joining())
                .getBytes(StandardCharsets.ISO_8859_1);
    }
}
