/** QUERY_INFO and SET_INFO: the information classes of files, of the file system, and of security. */
package io.flexcache.smb.file.info;
