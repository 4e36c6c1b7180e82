/**
 * What both nodes serve on their admin address: the routes behind the token, health and metrics. Each role adds its
 * own routes and figures through a Surface.
 */
package io.flexcache.admin.server;
