package io.flexcache.node.admin;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.databind.JsonNode;
import io.flexcache.admin.api.NodeInfo;
import io.flexcache.admin.api.SettingSwap;
import io.flexcache.admin.settings.Settings;
import io.flexcache.node.audit.AuditFiles;
import io.flexcache.node.settings.LiveSettings;
import io.flexcache.node.stop.OrderlyStop;
import io.flexcache.volume.UserError;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Function;

/** The routes that both roles have. */
public final class NodeRoutes {
    private NodeRoutes() {}

    public static void add(
            AdminRoutes routes, Path data, Function<Settings, NodeInfo> info, LiveSettings settings, OrderlyStop stop) {
        routes.get("/v1/node", _ -> completedFuture(info.apply(settings.current())));
        routes.post(
                "/v1/settings",
                JsonNode.class,
                json -> completedFuture(info.apply(settings.change(Settings.changesIn(json)))));
        routes.post(
                "/v1/settings/swap",
                SettingSwap.class,
                swap -> completedFuture(settings.swap(swap.name(), swap.expected(), swap.value())));
        routes.get(
                "/v1/audit",
                request -> completedFuture(
                        AuditFiles.tail(data, AdminRoutes.count(request, "lines", 100, AuditFiles.MAX_TAIL_LINES))));
        routes.post("/v1/stop/release", JsonNode.class, json -> {
            // Taken as false, a missing or misspelt word would pass for a choice.
            if (!json.path("comesBack").isBoolean()) {
                throw new UserError("the request needs \"comesBack\", true or false");
            }
            stop.release(json.path("comesBack").booleanValue());
            return completedFuture(Map.of());
        });
    }
}
