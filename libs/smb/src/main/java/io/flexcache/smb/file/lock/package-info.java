/** Byte-range locks. Windows' stack and are mandatory; the server keeps them exactly, and tells the volume what they add up to. */
package io.flexcache.smb.file.lock;
