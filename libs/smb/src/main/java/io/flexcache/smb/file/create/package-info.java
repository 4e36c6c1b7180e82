/** CREATE: finds or makes the file, checks access and share modes, waits for breaks, and grants caching. It also gives kept opens back. */
package io.flexcache.smb.file.create;
