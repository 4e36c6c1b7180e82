/**
 * What a server for Windows clients asks of a volume beyond POSIX: names in any case, the path of an inode, notices of
 * changes at any site, and the snapshots by their times.
 */
package io.flexcache.volume.windows;
