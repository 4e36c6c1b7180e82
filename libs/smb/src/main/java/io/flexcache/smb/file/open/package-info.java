/** The server's table of opens, and the share modes that decide which of them can stand together. */
package io.flexcache.smb.file.open;
