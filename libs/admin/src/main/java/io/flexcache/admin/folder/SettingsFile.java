package io.flexcache.admin.folder;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectReader;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.volume.UserError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Settings as a JSON object in a file. */
public final class SettingsFile {
    /** Otherwise a setting given twice, or in a second object, would be dropped without a word. */
    private static final ObjectReader STRICT = AdminJson.MAPPER
            .reader()
            .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .with(StreamReadFeature.STRICT_DUPLICATE_DETECTION);

    private SettingsFile() {}

    /** The settings that a node of this role last had on the folder, or the defaults. */
    public static Settings stored(Path data, Role role) {
        Settings settings = Settings.defaults(role);
        for (Path file : List.of(in(data, role), sizeIn(data, role))) {
            settings = Files.exists(file) ? overlay(settings, file) : settings;
        }
        return settings;
    }

    /** Keeps all but the size. A node on a full disk must still start, so nothing is written that is there already. */
    public static void store(Path data, Role role, Settings settings) {
        if (!withoutSize(settings).equals(withoutSize(stored(data, role)))) {
            PrivateFile.replace(in(data, role), withoutSize(settings));
        }
    }

    /** The size has a file of its own, since a node that is rolled back refuses settings that it does not know. */
    public static void storeSize(Path data, Role role, Settings settings) {
        String size = settings.text(Setting.SIZE);
        if (!size.equals(stored(data, role).asMap().get(Setting.SIZE.key()))) {
            PrivateFile.replace(sizeIn(data, role), Map.of(Setting.SIZE.key(), size));
        }
    }

    private static Map<String, String> withoutSize(Settings settings) {
        var others = new LinkedHashMap<>(settings.asMap());
        others.remove(Setting.SIZE.key());
        return others;
    }

    public static Settings overlay(Settings settings, Path file) {
        try {
            return settings.with(Settings.changesIn(STRICT.readTree(Files.readAllBytes(file))));
        } catch (JsonProcessingException e) {
            throw new UserError("%s is not JSON: %s".formatted(file, e.getOriginalMessage()), e);
        } catch (IOException e) {
            throw new UserError("cannot read %s: %s".formatted(file, ErrorLine.cause(e)), e);
        } catch (UserError e) {
            throw new UserError("%s: %s".formatted(file, e.getMessage()), e);
        }
    }

    // The role is in the name so that the other role's folder is refused as such, and not for its settings.
    private static Path in(Path data, Role role) {
        return data.resolve(role + "-settings.json");
    }

    private static Path sizeIn(Path data, Role role) {
        return data.resolve(role + "-size.json");
    }
}
