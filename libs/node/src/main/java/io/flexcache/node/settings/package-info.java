/** Where a node gets its settings from, and keeps them: flags, files, and changes while it runs. The settings themselves are declared in the admin API. */
package io.flexcache.node.settings;
