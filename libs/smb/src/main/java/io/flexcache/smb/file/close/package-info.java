/** The end of an open, and the deletions that wait for it. A file is first doomed, which every site sees, and goes with its last open anywhere. */
package io.flexcache.smb.file.close;
