/**
 * The volume's types as messages, and back. Decoding throws {@code IllegalArgumentException} for what this version
 * does not know.
 */
package io.flexcache.peering.codec;
