/** Users and groups, and the map that finds one by name, number or Kerberos principal. Nothing here changes once it is made. */
package io.flexcache.identity.map;
