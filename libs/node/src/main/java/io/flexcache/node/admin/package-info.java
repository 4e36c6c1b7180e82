/** What both nodes serve on their admin address: the port, and the routes behind the token. Each role adds its own routes and figures through a Surface. */
package io.flexcache.node.admin;
