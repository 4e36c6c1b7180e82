/** The share's files: the commands that open, read, change and close them. */
package io.flexcache.smb.file;
