/**
 * A request's way from its frame to its response: credits, chains, the checks of its session and signature, interim
 * responses and cancels. All of it belongs to the server's loop.
 */
package io.flexcache.smb.dispatch;
