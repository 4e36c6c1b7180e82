/**
 * Real nodes under kills, frozen links and power cuts. These need Linux, a C compiler and Go, and run in {@code make
 * soak}.
 */
package io.flexcache.e2e.faults;
