package io.flexcache.volume;

import java.nio.ByteBuffer;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A change that a caller asks for. Each happens whole or not at all. */
public sealed interface Mutation {
    /** What a create or a new extended attribute does about the name's being there, or not. */
    enum IfExists {
        /** Fail, unless the file was made with the same, non-empty verifier. */
        FAIL,
        /** Use what is there. Of a file's new attributes only the size applies. */
        USE,
        /** Fail when it is not there; for extended attributes only. */
        REQUIRE
    }

    record Create(
            InodeId directory,
            Bytes name,
            FileType type,
            NewAttributes attributes,
            IfExists ifExists,
            Bytes verifier,
            Bytes target,
            long device)
            implements Mutation {

        /** A create of a new name with nothing but a type and a mode. */
        public static Create of(InodeId directory, Bytes name, FileType type, int mode) {
            return new Create(
                    directory, name, type, NewAttributes.ofMode(mode), IfExists.FAIL, Bytes.EMPTY, Bytes.EMPTY, 0);
        }
    }

    record Link(InodeId inode, InodeId directory, Bytes name) implements Mutation {}

    /** Removes a name. {@code isDirectory} is what the caller expects to find, or null for either. */
    record Remove(InodeId directory, Bytes name, @Nullable Boolean isDirectory) implements Mutation {}

    record Rename(InodeId fromDirectory, Bytes fromName, InodeId toDirectory, Bytes toName) implements Mutation {}

    record SetAttributes(
            InodeId inode,
            NewAttributes attributes,
            @Nullable Instant ifChangedAt) implements Mutation {}

    /** Writes the buffer's remaining bytes, at most {@link Volume#MAX_TRANSFER_BYTES}, and leaves its position be. */
    record Write(InodeId inode, long offset, ByteBuffer data) implements Mutation {}

    /** Extends the file to cover the range, and keeps room for writing it. */
    record Allocate(InodeId inode, long offset, long length) implements Mutation {}

    /** Makes the range a hole, and keeps the size. */
    record Deallocate(InodeId inode, long offset, long length) implements Mutation {}

    /** Sets an extended attribute, or removes it when the value is null. */
    record SetXattr(InodeId inode, Bytes name, @Nullable Bytes value, IfExists ifExists) implements Mutation {}
}
