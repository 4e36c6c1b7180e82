package io.flexcache.origin.delegation;

import io.flexcache.peering.PeerId;
import io.flexcache.peering.codec.Stored;
import io.flexcache.peering.codec.WireClaims;
import io.flexcache.peering.wire.Wire;
import io.flexcache.store.table.Keys;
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
    private static final char CLAIMS = 'c';

    private final Tables tables;
    private final SiteClaims own;
    private final Map<InodeId, Map<PeerId, List<Claim>>> claims = new LinkedHashMap<>();
    private Consumer<InodeId> released = file -> {};

    public RecordedClaims(Tables tables, SiteClaims own) {
        this.tables = tables;
        this.own = own;
        for (Row row : tables.rows(Keys.of(CLAIMS))) {
            claims.computeIfAbsent(new InodeId(row.part(0)), key -> new LinkedHashMap<>())
                    .put(
                            new PeerId(row.part(1)),
                            WireClaims.decode(Stored.parse(Wire.FileClaims.parser(), row.value())
                                    .getClaimsList()));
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
        byte[] key = Keys.of(CLAIMS, file.value(), site.value());
        Map<PeerId, List<Claim>> sites = claims.computeIfAbsent(file, absent -> new LinkedHashMap<>());
        if (!held.isEmpty()) {
            tables.put(key, WireClaims.encode(file, held).toByteArray());
            sites.put(site, held);
            return;
        }
        tables.delete(key);
        sites.remove(site);
        if (sites.isEmpty()) {
            claims.remove(file);
            released.accept(file);
        }
    }
}
