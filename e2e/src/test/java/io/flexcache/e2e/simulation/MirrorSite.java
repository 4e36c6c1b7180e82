package io.flexcache.e2e.simulation;

import io.flexcache.admin.api.MirrorStatus;
import io.flexcache.origin.peer.Offers;
import io.flexcache.testkit.World;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.Entry;
import io.flexcache.volume.FileType;
import io.flexcache.volume.InodeId;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A mirror that follows through a storm, with faults of its own, and must end with its origin's tree and snapshots. */
final class MirrorSite {
    private final World world;
    private final Site origin;
    private final Site site;

    MirrorSite(Sites sites) {
        world = sites.world;
        origin = sites.origin;
        site = new Site(world, sites.caches.size() + 1, origin, 512);
        site.follows = true;
        Bytes secret = Bytes.of("mirror");
        world.await(origin.origin.offers().issue(secret, "mirror", Offers.DEFAULT_LIFE, true));
        world.await(origin.origin.offers().enrol(secret, secret));
        site.start();
    }

    void strike() {
        world.note("FAULT at the mirror");
        if (world.chance(0.4)) {
            site.wan.cut();
        } else if (site.isUp()) {
            site.kill(world.chance(0.6));
            world.after(world.delay(Duration.ofSeconds(10)), site::start);
        }
    }

    /** In calm. It is then removed, so that the origin keeps nothing for it. */
    void finish() {
        Instant now = origin.loop.now();
        for (int second = 0; !hasAllOf(now); second++) {
            world.require(
                    second < 90,
                    "Waiting ends",
                    () -> "the mirror is " + site.origin.mirroring().status());
            world.run(Duration.ofSeconds(1));
        }
        Map<String, String> wanted = describe(origin);
        Map<String, String> found = describe(site);
        world.require(found.equals(wanted), "Whole", () -> {
            List<String> same = wanted.keySet().stream()
                    .filter(path -> wanted.get(path).equals(found.get(path)))
                    .toList();
            same.forEach(wanted::remove);
            same.forEach(found::remove);
            return "the mirror has " + found + " for " + wanted;
        });
        site.kill(false);
        world.await(origin.originAdmin().removeCache("mirror", false));
        world.run(Duration.ofSeconds(6));
    }

    private boolean hasAllOf(Instant time) {
        MirrorStatus status = site.isUp() ? site.origin.mirroring().status() : null;
        return status != null && status.asOf() != null && status.asOf().isAfter(time.plusSeconds(2));
    }

    private Map<String, String> describe(Site at) {
        Map<String, String> all = new TreeMap<>();
        visit(at, "", world.await(at.volume.attributes(InodeId.ROOT)), all);
        at.store
                .catalog()
                .all()
                .forEach(snapshot -> visit(
                        at,
                        snapshot.name() + ":",
                        world.await(at.volume.attributes(new InodeId(InodeId.ROOT.value(), snapshot.id()))),
                        all));
        return all;
    }

    private void visit(Site at, String path, Attributes inode, Map<String, String> all) {
        ByteBuffer data = ByteBuffer.allocate(inode.type() == FileType.FILE ? (int) inode.size() : 0);
        if (data.hasRemaining()) {
            world.await(at.volume.read(Caller.ROOT, inode.id(), 0, data));
        }
        all.put(
                path,
                List.of(
                                inode.id().value(),
                                inode.type(),
                                inode.mode(),
                                inode.uid(),
                                inode.links(),
                                inode.size(),
                                inode.modified(),
                                inode.change(),
                                Arrays.hashCode(data.array()))
                        .toString());
        if (inode.isDirectory()) {
            for (Entry entry :
                    world.await(at.volume.list(Caller.ROOT, inode.id(), 0, 100)).entries()) {
                visit(
                        at,
                        path + "/" + entry.name(),
                        world.await(at.volume.lookup(Caller.ROOT, inode.id(), entry.name())),
                        all);
            }
        }
    }
}
