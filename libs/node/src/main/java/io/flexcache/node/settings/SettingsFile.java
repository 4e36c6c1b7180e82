package io.flexcache.node.settings;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectReader;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.folder.JsonFile;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.text.ErrorLine;
import io.flexcache.volume.UserError;
import io.flexcache.volume.file.TwinFile;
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

    /** Replaces a small file of the data folder, at every replica. */
    public interface Writer {
        void write(String name, byte[] content) throws IOException;
    }

    private SettingsFile() {}

    /** The settings that a node of this role last had on the folder, or the defaults. */
    public static Settings stored(Path data, Role role) {
        Settings settings = Settings.defaults(role);
        for (TwinFile twin : List.of(in(data, role), sizeIn(data, role))) {
            settings = twin.exists() ? settings.with(changesIn(role, twin)) : settings;
        }
        return settings;
    }

    /** Makes each file and its copy from the other where needed. The node must have locked the folder. */
    public static void mend(Path data, Role role) {
        in(data, role).mend();
        sizeIn(data, role).mend();
    }

    /** Keeps all but the size. A node on a full disk must still start, so nothing is written that is there already. */
    public static void store(Path data, Role role, Settings settings, Writer writer) {
        if (!withoutSize(settings).equals(withoutSize(stored(data, role)))) {
            replace(in(data, role), withoutSize(settings), writer);
        }
    }

    /** The size has a file of its own, since a node that is rolled back refuses settings that it does not know. */
    public static void storeSize(Path data, Role role, Settings settings, Writer writer) {
        String size = settings.text(Setting.SIZE);
        if (!size.equals(stored(data, role).asMap().get(Setting.SIZE.key()))) {
            replace(sizeIn(data, role), Map.of(Setting.SIZE.key(), size), writer);
        }
    }

    private static Map<String, String> withoutSize(Settings settings) {
        var others = new LinkedHashMap<>(settings.asMap());
        others.remove(Setting.SIZE.key());
        return others;
    }

    private static void replace(TwinFile twin, Map<String, String> settings, Writer writer) {
        JsonFile.write(
                twin.file(),
                settings,
                content -> writer.write(String.valueOf(twin.file().getFileName()), content));
    }

    /** What a file sets, checked. */
    public static Map<String, String> changesIn(Role role, Path file) {
        return changesIn(role, file, () -> Files.readAllBytes(file));
    }

    static Map<String, String> changesIn(Role role, TwinFile twin) {
        return changesIn(role, twin.file(), () -> twin.read().orElseThrow());
    }

    private interface Content {
        byte[] read() throws IOException;
    }

    private static Map<String, String> changesIn(Role role, Path file, Content content) {
        try {
            Map<String, String> changes = Settings.changesIn(STRICT.readTree(content.read()));
            var _ = Settings.defaults(role).with(changes);
            return changes;
        } catch (JsonProcessingException e) {
            throw new UserError("%s is not JSON: %s".formatted(file, e.getOriginalMessage()), e);
        } catch (IOException e) {
            throw new UserError("cannot read %s: %s".formatted(file, ErrorLine.cause(e)), e);
        } catch (UserError e) {
            throw new UserError("%s: %s".formatted(file, e.getMessage()), e);
        }
    }

    // The role is in the name so that the other role's folder is refused as such, and not for its settings.
    private static TwinFile in(Path data, Role role) {
        return new TwinFile(data.resolve(role + "-settings.json"));
    }

    private static TwinFile sizeIn(Path data, Role role) {
        return new TwinFile(data.resolve(role + "-size.json"));
    }
}
