/** The settings that the admin API takes, each declared once in Setting. They travel as names and text, the same in flexcache set, the admin API, the operator's ConfigMap and the data folder. */
package io.flexcache.admin.settings;
