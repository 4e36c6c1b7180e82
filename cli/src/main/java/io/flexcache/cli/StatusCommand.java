package io.flexcache.cli;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.flexcache.admin.api.AdminJson;
import io.flexcache.admin.api.CacheStatus;
import io.flexcache.admin.api.IdentityStatus;
import io.flexcache.admin.api.NodeInfo;
import io.flexcache.admin.api.OriginStatus;
import io.flexcache.admin.api.ReplicaStatus;
import io.flexcache.admin.api.Role;
import io.flexcache.admin.api.SnapshotSummary;
import io.flexcache.admin.settings.Setting;
import io.flexcache.admin.text.Counts;
import io.flexcache.admin.text.Durations;
import io.flexcache.admin.text.Sizes;
import io.flexcache.cli.reach.Target;
import io.flexcache.command.Table;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import picocli.CommandLine.Command;

@Command(
        name = "status",
        customSynopsis = "flexcache status (--data DIR | RESOURCE) [--json]",
        description = "Shows how a node is.")
final class StatusCommand extends AddressedCommand {
    StatusCommand() {
        super(null, 0);
    }

    @Override
    void run(Target target, List<String> arguments) {
        Optional<ReplicaStatus> replicas = target.admin().replicaStatus();
        var table = new Table();
        ObjectNode json = AdminJson.MAPPER.createObjectNode();
        replicas.ifPresent(group -> table.row("Replica", group.name() + ", " + group.role())
                .row("Replicas", ReplicaCommand.summary(group)));
        var lines = new ArrayList<>(
                replicas.filter(group -> group.leader() == null).isPresent()
                        ? table.lines()
                        : describe(target, table, json));
        replicas.ifPresent(group -> {
            json.set("kind", json.get("role"));
            json.put("role", group.role()).set("replication", AdminJson.MAPPER.valueToTree(group));
            lines.add("");
            lines.addAll(ReplicaCommand.lines(group));
        });
        print(json, lines);
    }

    /** Adds the node's state to the table and to the JSON. */
    private static List<String> describe(Target target, Table table, ObjectNode json) {
        NodeInfo node = target.admin().node();
        table.row("Role", node.role() + " " + node.version())
                .row("NFS", node.nfsAddress() + " " + node.settings().get(Setting.JUNCTION_PATH.key()));
        if (node.smbAddress() != null) {
            table.row("SMB", node.smbAddress() + " vol");
        }
        table.row("Admin", node.adminAddress()).row("Settings", String.join(" ", SetCommand.describe(node.settings())));
        if (node.stopping() != null) {
            table.row("Stopping", node.stopping());
        }
        merge(json, node);
        if (node.settings().containsKey(Setting.SECURITY.key())) {
            IdentityStatus identity = target.admin().identity().status();
            json.set("identity", AdminJson.MAPPER.valueToTree(identity));
            describe(table, identity);
        }
        if (node.role() == Role.CACHE) {
            CacheStatus cache = target.admin().cacheStatus();
            merge(json, cache);
            return describe(table, cache);
        }
        OriginStatus origin = target.admin().originStatus();
        merge(json, origin);
        return describe(table.row("Peering", String.valueOf(node.peeringAddress())), origin);
    }

    private static void merge(ObjectNode json, Object part) {
        json.setAll(AdminJson.MAPPER.<ObjectNode>valueToTree(part));
    }

    private static void describe(Table table, IdentityStatus identity) {
        if (!identity.digest().isEmpty()) {
            table.row(
                    "Identity map",
                    "%s and %s, digest %s"
                            .formatted(
                                    Counts.of(identity.users(), "user"),
                                    Counts.of(identity.groups(), "group"),
                                    identity.digest()));
        }
        identity.parts().stream()
                .filter(part -> !part.ready() || !part.name().equals(IdentityStatus.USERS))
                .forEach(part ->
                        table.row(part.ready() ? part.name() : "Warning", part.reason() + ": " + part.message()));
    }

    private static List<String> describe(Table table, CacheStatus cache) {
        String age = cache.dirtyChanges() == 0
                ? ""
                : ", the oldest from " + Durations.format(Duration.ofSeconds(cache.oldestDirtySeconds())) + " ago";
        table.row("Health", requireNonNullElse(cache.problem(), "good"))
                .row(
                        "Origin",
                        cache.connection().code() + ": " + cache.connection().message())
                .row("Round trip", roundTrip(cache))
                .row(
                        "Write-back",
                        cache.writeback().code() + ": " + cache.writeback().message())
                .row(
                        "Dirty",
                        "%s in %d changes%s".formatted(Sizes.format(cache.dirtyBytes()), cache.dirtyChanges(), age))
                .row("Cached", Sizes.format(cache.cachedBytes()) + " of " + Sizes.format(cache.totalBytes()))
                .row("Requests", "%d hits, %d misses".formatted(cache.hits(), cache.misses()))
                .row("Write delegations", cache.writeDelegations());
        if (cache.sharedBytes() > 0) {
            table.row("Saved", Sizes.format(cache.sharedBytes()) + " by deduplication");
        }
        if (cache.originSettings() != null) {
            table.row(
                    "Origin's settings",
                    String.join(" ", SetCommand.describe(cache.originSettings().describe())));
        }
        if (cache.servingStale()) {
            table.row("Warning", "cut off, and serving what may be old");
        }
        if (cache.setAsideFiles() > 0) {
            table.row("Warning", cache.setAsideFiles() + " files are set aside; recover them with flexcache salvage");
        }
        return table.lines();
    }

    private static List<String> describe(Table table, OriginStatus origin) {
        table.row("Health", requireNonNullElse(origin.problem(), "good"))
                .row("Free", Sizes.format(origin.freeBytes()) + " of " + Sizes.format(origin.totalBytes()))
                .row("Snapshots", describe(origin.snapshots()))
                .row("Waiting requests", origin.waitingRequests())
                .row("Caches", origin.caches().size());
        ProtectionRows.add(table, origin);
        origin.caches().stream()
                .filter(cache -> cache.blockedFiles() > 0)
                .forEach(cache -> table.row(
                        "Warning",
                        "clients wait for %s held by cache \"%s\", which does not answer; bring it back, or see flexcache revoke"
                                .formatted(Counts.of(cache.blockedFiles(), "file"), cache.name())));
        var lines = new ArrayList<>(table.lines());
        if (!origin.caches().isEmpty()) {
            var caches = new Table().row("CACHE", "ID", "CONNECTED", "READ DELEGATIONS", "WRITE DELEGATIONS");
            origin.caches()
                    .forEach(cache -> caches.row(
                            cache.name(),
                            cache.id(),
                            cache.connected(),
                            cache.readDelegations(),
                            cache.writeDelegations()));
            lines.add("");
            lines.addAll(caches.lines());
        }
        return lines;
    }

    /** An older node that is not connected gives zero, or its last figure. */
    private static String roundTrip(CacheStatus cache) {
        return cache.connected() ? String.format(Locale.ROOT, "%.1f ms", cache.roundTripMillis()) : "unknown";
    }

    private static String describe(SnapshotSummary snapshots) {
        return "%d, which alone hold %s".formatted(snapshots.count(), Sizes.format(snapshots.bytes()))
                + (snapshots.restoring() == null ? "" : "; restoring " + snapshots.restoring())
                + (snapshots.scheduleProblem() == null
                        ? ""
                        : "; the schedule is behind. " + snapshots.scheduleProblem());
    }
}
