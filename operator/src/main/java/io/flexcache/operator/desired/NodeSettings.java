package io.flexcache.operator.desired;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.crds.NodeSpec;
import io.flexcache.crds.OriginSpec;
import io.flexcache.operator.resource.Node;
import java.util.LinkedHashMap;
import java.util.Map;

/** The live settings that a spec asks for. */
public final class NodeSettings {
    private NodeSettings() {}

    /** A volume without a name of its own takes its resource's. */
    public static Settings named(Node node, Settings settings) {
        return node.role() == Role.ORIGIN && settings.text(Setting.VOLUME_NAME).isEmpty()
                ? settings.with(Map.of(Setting.VOLUME_NAME.key(), node.name()))
                : settings;
    }

    /** Without the size, which follows the claim and not the spec. */
    public static Settings of(NodeSpec spec) {
        Role role = spec instanceof OriginSpec ? Role.ORIGIN : Role.CACHE;
        JsonNode fields = AdminJson.MAPPER.valueToTree(spec);
        var given = new LinkedHashMap<String, String>();
        for (Setting setting : Setting.of(role)) {
            JsonNode field = fields.at("/" + String.join("/", setting.specPath()));
            if (setting != Setting.SIZE && !field.isMissingNode() && !field.isNull()) {
                given.put(setting.key(), setting.type().fromSpec(field));
            }
        }
        return Settings.defaults(role).with(given).checked();
    }
}
