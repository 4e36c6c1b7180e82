/**
 * Sizes, durations and addresses as people type and read them. Whatever cannot be parsed becomes a one-line error that
 * shows the right form.
 */
package io.flexcache.admin.text;
