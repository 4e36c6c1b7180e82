/** Tells watching clients of changes: the server's own at once, and those of NFS and other sites as the volume reports them. */
package io.flexcache.smb.file.notify;
