package io.flexcache.cache.ahead;

import io.flexcache.cache.fetch.Fetcher;
import io.flexcache.store.Store;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;
import io.flexcache.volume.InodeId;
import io.flexcache.volume.loop.Loop;

/** Fetches ahead of a client that reads its way through a tree. A run of lookups that miss earns the names and attributes around it, and a run of reads the small files too. One miss is enough in a folder that the client has just listed, or found in a listing. Only the loop may call it. */
public final class TreeWalk {
    private final Folders folders;
    private final Runs nameRuns;
    private final Runs readRuns;
    private final SmallFiles smallFiles;
    private final Sweep names;
    private final Sweep data;

    public TreeWalk(Loop loop, Store store, Folders folders, Fetcher fetcher) {

        this.folders = folders;
        nameRuns = new Runs(loop, folders);
        readRuns = new Runs(loop, folders);
        smallFiles = new SmallFiles(loop, store, folders, fetcher);
        names = new Sweep(
                loop,
                folders,
                (_, entry, _) -> !folders.reads().want(entry.inode()).isDone());
        data = new Sweep(loop, folders, smallFiles);
    }

    public void listed(Attributes directory) {
        folders.noteListed(directory.id());
        names.used(directory.id());
    }

    public void listingMissed(int uid, InodeId directory) {
        nameRuns.missed(uid, directory, folders.isWalked(directory)).ifPresent(names::cover);
    }

    public void lookedUp(InodeId directory, InodeId found) {
        names.used(directory);
        names.used(found);
    }

    public void lookupMissed(int uid, InodeId directory) {
        nameRuns.missed(uid, directory, folders.wasListed(directory)).ifPresent(names::cover);
    }

    public void attributesMissed(InodeId inode) {
        folders.of(inode).ifPresent(folder -> lookupMissed(Caller.ROOT.uid(), folder));
    }

    public void read(int uid, Attributes file, boolean hit) {
        smallFiles.read(file.id());
        data.used(file.id());
        data.used(file.parent());
        if (!hit && file.size() <= SmallFiles.MAX_FILE_BYTES) {
            folders.of(file.id())
                    .flatMap(folder -> readRuns.missed(uid, folder, folders.wasListed(folder)))
                    .ifPresent(data::cover);
        }
    }
}
