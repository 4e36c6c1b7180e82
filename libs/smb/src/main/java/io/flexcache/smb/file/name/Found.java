package io.flexcache.smb.file.name;

import io.flexcache.volume.Attributes;
import org.jspecify.annotations.Nullable;

/**
 * What a path leads to.
 *
 * @param folder the directory that holds the last name; for the root, the root
 * @param inode null if that name is not there, or was not looked up
 */
public record Found(
        Place place, Attributes folder, @Nullable Attributes inode) {}
