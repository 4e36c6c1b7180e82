package io.flexcache.cache.read;

import io.flexcache.cache.ahead.ReadAhead;
import io.flexcache.cache.ahead.TreeWalk;
import io.flexcache.cache.oversight.Reads;
import io.flexcache.volume.Attributes;
import io.flexcache.volume.Caller;

/** The parts that learn from what clients read. Only the loop may call it. */
public record ReadWatchers(Reads reads, ReadAhead readAhead, TreeWalk treeWalk) {
    void listed(Caller caller, Attributes directory) {
        treeWalk.listed(directory);
        reads.served(caller, directory);
    }

    /** The caller may read the file. A read that starts over says so again. */
    void allowed(Caller caller, Attributes file) {
        reads.served(caller, file);
    }

    /** Once for each read that uses the copy. */
    void reached(Caller caller, Attributes file, long start, long end, boolean hit) {
        readAhead.read(file, start, end, hit);
        treeWalk.read(caller.uid(), file, hit);
    }
}
