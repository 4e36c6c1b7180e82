/** An inode as Windows sees it: its attributes, times and sizes, its extended attributes, and its reparse point. */
package io.flexcache.smb.file.inode;
