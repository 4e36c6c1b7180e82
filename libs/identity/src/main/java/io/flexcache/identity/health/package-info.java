/** How a part that depends on what an administrator gave is doing, and files that are read again when they change. */
package io.flexcache.identity.health;
