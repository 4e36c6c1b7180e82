/** IOCTL: copies within the server, sparse files, previous versions, object ids and reparse points. */
package io.flexcache.smb.file.control;
