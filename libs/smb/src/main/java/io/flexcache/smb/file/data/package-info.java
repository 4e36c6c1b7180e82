/** A file's bytes: reading, writing, flushing and resizing. */
package io.flexcache.smb.file.data;
