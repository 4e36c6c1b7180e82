package io.flexcache.origin.watch;

import io.flexcache.peering.PeerId;
import io.flexcache.store.tree.Directories;
import io.flexcache.store.tree.FileTree;
import io.flexcache.volume.Failure;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.VolumeException;
import io.flexcache.volume.change.Effect;
import io.flexcache.volume.windows.Notice;
import io.flexcache.volume.windows.Watcher;
import io.flexcache.volume.windows.WindowsCalls;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Every site's watchers. Only the loop may call it. */
public final class Watches {
    /** Of all sites together. */
    private static final int MAX_WATCHERS = 16 * WindowsCalls.MAX_WATCHERS;

    /** How far above a change a watcher is looked for. */
    private static final int MAX_DEPTH = 1024;

    private final Directories directories;
    private final Happenings happenings;
    private final Map<InodeId, Map<Watcher, PeerId>> byDirectory = new LinkedHashMap<>();
    private final Map<PeerId, Integer> counts = new HashMap<>();
    private int count;
    private int deep;

    public Watches(FileTree tree, Directories directories) {
        this.directories = directories;
        happenings = new Happenings(tree, directories);
    }

    public void add(PeerId site, Watcher watcher) {
        if (count >= MAX_WATCHERS || counts.getOrDefault(site, 0) >= WindowsCalls.MAX_WATCHERS) {
            throw new VolumeException(Failure.TOO_MANY_CLAIMS);
        }
        if (byDirectory
                        .computeIfAbsent(watcher.directory(), _ -> new LinkedHashMap<>())
                        .putIfAbsent(watcher, site)
                == null) {
            count(site, watcher, 1);
        }
    }

    public void remove(Watcher watcher) {
        byDirectory.computeIfPresent(watcher.directory(), (_, watchers) -> {
            Optional.ofNullable(watchers.remove(watcher)).ifPresent(site -> count(site, watcher, -1));
            return watchers.isEmpty() ? null : watchers;
        });
    }

    private void count(PeerId site, Watcher watcher, int step) {
        count += step;
        deep += watcher.isDeep() ? step : 0;
        counts.merge(site, step, (before, more) -> before + more == 0 ? null : before + more);
    }

    /** Looks at a change before it is applied, and gives what tells the watchers once it has been, but those of the {@code informed} site. */
    public Runnable note(@Nullable PeerId informed, List<Effect> effects) {
        if (effects.isEmpty() || count == counts.getOrDefault(informed, 0)) {
            return () -> {};
        }
        Map<Watcher, List<Notice>> due = new LinkedHashMap<>();
        for (Happenings.Happening happening : happenings.of(effects)) {
            Notice notice = happening.notice();
            var path = new ArrayDeque<>(notice.path());
            for (InodeId at = happening.directory(); path.size() <= MAX_DEPTH; ) {
                byDirectory.getOrDefault(at, Map.of()).forEach((watcher, site) -> {
                    if (!site.equals(informed) && (watcher.isDeep() || path.size() == 1)) {
                        due.computeIfAbsent(watcher, _ -> new ArrayList<>())
                                .add(new Notice(List.copyOf(path), notice.stream(), notice.action(), notice.aspects()));
                    }
                });
                Optional<Directories.Link> link = deep == 0 ? Optional.empty() : directories.link(at);
                if (link.isEmpty()) {
                    break;
                }
                path.push(link.get().name());
                at = link.get().directory();
            }
        }
        return () -> due.forEach(Watcher::changed);
    }

    /** After changes that nobody has listed. */
    public void missedAll() {
        byDirectory.values().stream()
                .flatMap(watchers -> watchers.keySet().stream())
                .toList()
                .forEach(Watcher::missed);
    }
}
