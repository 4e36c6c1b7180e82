package io.flexcache.operator.reconcile;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Pod;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.NodeInfo;
import io.flexcache.admin.client.AdminClient;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.settings.Settings;
import io.flexcache.admin.text.Sizes;
import io.flexcache.operator.apply.Place;
import io.flexcache.operator.desired.Mounts;
import io.flexcache.operator.status.Finding.Tone;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Gets the settings and the size to a node, both for its next start and while it runs.
 *
 * @param settings null when the spec has got them wrong; the node then keeps those that it has
 * @param pod the one that speaks for the node
 */
record LiveSettings(Pass pass, @Nullable Settings settings, Optional<Pod> pod) {
    /** In the ConfigMap: the uid of the pod that ran when the size last changed, and so started with less. */
    private static final String OUTGROWN_KEY = "outgrown-pod";

    /** An image that the spec names may be older than the operator, and would not start on a setting that it lacks. */
    void ensureAtStart(long sizeBytes, boolean ownImage, Replicas replicas) {
        var data = new LinkedHashMap<>(kept());
        if (settings != null) {
            data.put(
                    Mounts.SETTINGS_KEY,
                    AdminJson.write(settings.asMapFor(setting -> !ownImage || setting.isUniversal())));
        }
        String size = Long.toString(sizeBytes);
        if (!size.equals(data.getOrDefault(Mounts.SIZE_KEY, size))) {
            pod.ifPresent(
                    running -> data.put(OUTGROWN_KEY, running.getMetadata().getUid()));
        }
        data.put(Mounts.SIZE_KEY, size);
        if (replicas.areReplicated()) {
            data.put(
                    Mounts.REPLICAS_KEY,
                    Mounts.addressBook(replicas.kept().stream().map(Place::node).toList()));
        }
        pass.objects.ensure(ConfigMap.class, Mounts.settings(pass.node, data));
    }

    void ensureInEffect(AdminClient admin, NodeInfo before, Optional<Long> sizeBytes) {
        var changes = new LinkedHashMap<String, String>();
        if (settings != null) {
            changes.putAll(settings.asMapFor(setting -> before.settings().containsKey(setting.key())));
            changes.entrySet().removeAll(before.settings().entrySet());
        }
        String size = before.settings().get(Setting.SIZE.key());
        if (size == null) {
            restartIfOutgrown();
        } else {
            sizeBytes
                    .filter(wanted -> wanted > Sizes.parse(size))
                    .ifPresent(wanted -> changes.put(Setting.SIZE.key(), Long.toString(wanted)));
        }
        Optional<NodeInfo> after = changes.isEmpty() ? Optional.empty() : pass.attemptFor(() -> admin.set(changes));
        pass.fields.set("settings", AdminJson.MAPPER.valueToTree(Settings.changedIn(after.orElse(before))));
        if (after.isPresent()) {
            String where = pass.node.constituent() == 0 ? "" : " at " + pass.node.podName();
            pass.event(Tone.NEWS, "SettingsChanged", "Now in effect%s: %s".formatted(where, changes));
        }
    }

    /** A node that is too old to grow while it runs learns its size as it starts. */
    private void restartIfOutgrown() {
        pod.filter(running -> running.getMetadata().getUid().equals(kept().get(OUTGROWN_KEY)))
                .ifPresent(pass.objects::delete);
    }

    private Map<String, String> kept() {
        return pass.objects
                .cached(ConfigMap.class, pass.node.constituentName())
                .map(ConfigMap::getData)
                .orElse(Map.of());
    }
}
