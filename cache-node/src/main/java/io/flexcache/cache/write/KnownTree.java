package io.flexcache.cache.write;

import io.flexcache.cache.Cache;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Bytes;
import io.flexcache.volume.Entry;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.change.TreeView;
import io.flexcache.volume.loop.Futures;
import io.flexcache.volume.loop.NotYet;
import java.util.Optional;

/** The tree as far as the cache knows it to be current. For the rest it throws {@link NotYet}, and asks nobody. */
record KnownTree(Cache cache) implements TreeView {
    @Override
    public Attributes inode(InodeId id) {
        if (!cache.delegations().isCurrent(id)) {
            throw new NotYet(Futures.done());
        }
        return cache.copies().current(id);
    }

    @Override
    public Optional<Entry> entry(InodeId directory, Bytes name) {
        if (!cache.names().knows(inode(directory), name)) {
            throw new NotYet(Futures.done());
        }
        return cache.store().directories().find(directory, name);
    }

    @Override
    public InodeId allocate() {
        return cache.writeBack().view().allocate();
    }
}
