/** Opens that outlast their connection. They are kept in memory, so none outlasts the node. */
package io.flexcache.smb.file.durable;
