/** How a request waits: for the volume, for another client, or for its turn at a file. It also says what the volume's failures mean to Windows. */
package io.flexcache.smb.file.errand;
