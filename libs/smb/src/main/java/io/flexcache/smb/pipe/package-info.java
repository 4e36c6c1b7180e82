/** The share IPC$ and its one pipe, srvsvc, through which clients list the shares. All of it belongs to the server's loop. */
package io.flexcache.smb.pipe;
