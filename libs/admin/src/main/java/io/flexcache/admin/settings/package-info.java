/**
 * The settings that change while a node runs. They travel as names and text, the same in flexcache set, the admin API,
 * the operator's ConfigMap and the data folder.
 */
package io.flexcache.admin.settings;
