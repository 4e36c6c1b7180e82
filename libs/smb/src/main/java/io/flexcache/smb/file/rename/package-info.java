/** New names for open files: renames, of streams too, and hard links. Unlike POSIX's, they give way to whatever is open. */
package io.flexcache.smb.file.rename;
