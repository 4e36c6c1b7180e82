package io.flexcache.origin.delegation;

import io.flexcache.origin.schema.OriginSchema;
import io.flexcache.origin.schema.OriginSchema.FileAt;
import io.flexcache.peering.PeerId;
import io.flexcache.peering.codec.WireClaims;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.table.Row;
import io.flexcache.store.table.Tables;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.sharing.Claim;
import io.flexcache.volume.sharing.SiteClaims;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The opens and locks that caches have handed to the origin, kept durably. A cache may hold more under a delegation,
 * and fewer until its word arrives. Only the loop may call it.
 */
public final class RecordedClaims {

    private final Tables tables;
    private final SiteClaims own;
    private final Map<InodeId, Map<PeerId, List<Claim>>> claims = new LinkedHashMap<>();
    private Consumer<InodeId> released = file -> {};

    public RecordedClaims(Tables tables, SiteClaims own) {
        this.tables = tables;
        this.own = own;
        for (Row<FileAt, Wire.FileClaims> row : tables.rows(OriginSchema.CLAIMS.all())) {
            claims.computeIfAbsent(row.key().file(), key -> new LinkedHashMap<>())
                    .put(row.key().cache(), WireClaims.decode(row.value().getClaimsList()));
        }
    }

    public void onRelease(Consumer<InodeId> listener) {
        released = listener;
    }

    public List<Claim> of(PeerId site, InodeId file) {
        return claims.getOrDefault(file, Map.of()).getOrDefault(site, List.of());
    }

    /** Those of every other site, the origin's own clients among them. */
    public List<Claim> foreignTo(PeerId site, InodeId file) {
        List<Claim> foreign = new ArrayList<>(site.equals(PeerId.ORIGIN) ? List.of() : own.of(file));
        claims.getOrDefault(file, Map.of()).forEach((holder, held) -> {
            if (!holder.equals(site)) {
                foreign.addAll(held);
            }
        });
        return foreign;
    }

    public List<InodeId> filesOf(PeerId site) {
        return claims.keySet().stream()
                .filter(file -> !of(site, file).isEmpty())
                .toList();
    }

    public void set(PeerId site, InodeId file, List<Claim> held) {
        if (held.equals(of(site, file))) {
            return;
        }
        var key = new FileAt(file, site);
        Map<PeerId, List<Claim>> sites = claims.computeIfAbsent(file, absent -> new LinkedHashMap<>());
        if (!held.isEmpty()) {
            tables.put(OriginSchema.CLAIMS, key, WireClaims.encode(file, held));
            sites.put(site, held);
            return;
        }
        tables.delete(OriginSchema.CLAIMS, key);
        sites.remove(site);
        if (sites.isEmpty()) {
            claims.remove(file);
            released.accept(file);
        }
    }
}
