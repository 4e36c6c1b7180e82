/**
 * What an administrator can ask of a node, and the answers. These records are the JSON of the admin API, so their
 * fields are only ever added to.
 */
package io.flexcache.admin.api;
