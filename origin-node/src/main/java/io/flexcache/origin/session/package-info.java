/**
 * One cache's link, from its handshake to its end: each message is checked, handed to the part that decides it, and
 * answered once the answer is durable.
 */
package io.flexcache.origin.session;
