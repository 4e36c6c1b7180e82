package io.flexcache.nfs.drill;

import io.flexcache.nfs.v4.state.StateId;
import io.flexcache.volume.Bytes;
import org.jspecify.annotations.Nullable;

/** What a kernel asks of a server, in either version of the protocol. Files are named by their handles. */
interface Mount {
    /** An open file. Version 3 has no state, and gives the anonymous id. */
    record Open(Bytes file, StateId state, @Nullable StateId delegation) {}

    Bytes root();

    Bytes lookup(Bytes folder, String name);

    void access(Bytes file);

    void stat(Bytes file);

    void chmod(Bytes file, int mode);

    Bytes mkdir(Bytes folder, String name);

    Open create(Bytes folder, String name);

    Open open(Bytes file, boolean writing);

    void write(Open open, long offset, byte[] data, int stability);

    void commit(Open open);

    /** How many bytes came. */
    int read(Open open, long offset, int length);

    void close(Open open);

    /** Asks for the first page, with attributes. */
    void list(Bytes folder);

    void rename(Bytes folder, String from, String to);

    void remove(Bytes folder, String name);

    void rmdir(Bytes folder, String name);
}
